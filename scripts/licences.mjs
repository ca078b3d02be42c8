import { readdirSync, readFileSync } from 'node:fs';

/** The licences of the packages that went into some bundles: those in esbuild's reports, and `others`. */
export function bundledLicences(results, others) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  inputs.push(...others.map((name) => `node_modules/${name}`));
  const packages = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  // Most have the same terms, which then stand once, below all their copyright notices.
  const byTerms = new Map();
  for (const folder of [...packages].sort()) {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const text = readFileSync(`${folder}/${file}`, 'utf8');
    const start = Math.max(0, text.indexOf('Permission is hereby granted'));
    const terms = text.slice(start).trim();
    const key = terms.replace(/\s+/g, ' ');
    const section = byTerms.get(key) ?? { notices: [], terms };
    section.notices.push(`${name} ${version}\n\n${text.slice(0, start)}`.trim());
    byTerms.set(key, section);
  }
  const sections = [...byTerms.values()].map(({ notices, terms }) =>
    [...notices, terms].join('\n\n'),
  );
  return `${sections.join('\n\n----\n\n')}\n`;
}
