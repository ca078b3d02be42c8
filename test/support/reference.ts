// The simplest walker that could be right, and random trees to hold the real one against it.
import { lstatSync, readdirSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { possible, raw } from './tree';

function targetOf(path) {
  try {
    return statSync(raw(path), { bigint: true });
  } catch {
    return undefined;
  }
}

/** The paths below `root` in tree order, and how many loops were met. */
export function referenceWalk(root, { follow = false } = {}) {
  const paths = [];
  let loops = 0;
  const walk = (directory, inside) => {
    for (const name of readdirSync(raw(directory), 'latin1').sort()) {
      const path = `${directory}/${name}`;
      paths.push(path);
      const stats = follow ? targetOf(path) : lstatSync(raw(path), { bigint: true });
      if (!stats?.isDirectory()) continue;
      if (inside.includes(stats.ino)) loops++;
      else walk(path, [...inside, stats.ino]);
    }
  };
  walk(root, [targetOf(root).ino]);
  return { paths, loops };
}

// Bytes that sort around "/", that are not UTF-8, or that trouble shells and terminals.
const ODD_PIECES = ['a', 'b', 'B', '0', '.', '-', ' ', '\n', '\\', '*', '\x01', '\xe9', '\xff'];
const LONGER_PIECES = ['\xc3\xa9', '\xef\xbf\xbd', '\xf0\x9f\x93\x81', 'eight888'];

export const oddName = fc
  .array(fc.constantFrom(...ODD_PIECES, ...LONGER_PIECES), { minLength: 1, maxLength: 4 })
  .map((pieces) => pieces.join(''))
  .filter((name) => name !== '.' && name !== '..');

/**
 * Items for `populate`, below `root/`, that this system can make. Links point to any entry, to the
 * root, or nowhere.
 */
export function randomTree({ name = oddName, size = 50, links = 1 } = {}) {
  const kind = fc.oneof(
    { arbitrary: fc.constant('file'), weight: 4 },
    { arbitrary: fc.constant('dir'), weight: 4 },
    { arbitrary: fc.constant('link'), weight: links },
  );
  const node = fc.record({ name, kind, parent: fc.nat(), target: fc.nat() });
  return fc.array(node, { maxLength: size, size: 'max' }).map((nodes) => {
    const directories = ['root'];
    const placed = new Map();
    for (const { name, kind, parent, target } of nodes) {
      const path = `${directories[parent % directories.length]}/${name}`;
      if (placed.has(path)) continue;
      placed.set(path, { kind, target });
      if (kind === 'dir') directories.push(path);
    }
    const targets = ['root', 'nowhere', ...placed.keys()];
    const items = [...placed].map(([path, { kind, target }]) => {
      if (kind !== 'link') return kind === 'dir' ? `${path}/` : path;
      return `${path} -> ${'../'.repeat(path.split('/').length - 1)}${targets[target % targets.length]}`;
    });
    return possible('root/', ...items);
  });
}

export const seeded = (numRuns) => ({ seed: 20_260_101, numRuns });

/** Text of up to `maxLength` of the pieces. */
export const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

/** Checks a property for this many rounds. */
export const holds = (runs, ...parts) => fc.assert(fc.property(...parts), seeded(runs));

/** Asks a judge each question once, however many engines are held against the answer. */
export function remembered(judge) {
  const answers = new Map();
  return (question) => {
    if (!answers.has(question)) answers.set(question, judge(question));
    return answers.get(question);
  };
}
