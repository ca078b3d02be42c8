import { readdirSync, readFileSync } from 'node:fs';

/** The licences of the packages that went into some bundles: those in esbuild's reports, and `others`. */
export function bundledLicences(results, others) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  inputs.push(...others.map((name) => `node_modules/${name}`));
  const packages = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  const sections = [...packages].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
  });
  return sections.join('\n----\n\n');
}
