// Real trees in temporary directories. A path given here is bytes, one character for each.
import { isUtf8 } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statfsSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { has, IS_WINDOWS, needs, slashed } from './system';

export const raw = (bytes) => Buffer.from(bytes, 'latin1');
/** The bytes of UTF-8 text, in the form that paths and outputs have in these tests. */
export const utf8 = (text) => Buffer.from(text).toString('latin1');

function removeWithRm(top) {
  // Windows keeps a directory for a moment after the last process has left it.
  if (IS_WINDOWS) return rmSync(top, { recursive: true, force: true, maxRetries: 5 });
  execFileSync('sh', [
    '-c',
    'rm -rf "$0" 2>/dev/null || { chmod -R u+rwx "$0"; rm -rf "$0"; }',
    top,
  ]);
}

export function removeTree(top) {
  try {
    rmSync(top, { recursive: true });
  } catch {
    // Node's rm gives up on very deep trees and on directories without permissions.
    removeWithRm(top);
  }
}

function hasRoom(path) {
  try {
    accessSync(path, constants.W_OK);
    const { bavail, bsize } = statfsSync(path);
    return bavail * bsize > 2 ** 28;
  } catch {
    return false;
  }
}

/**
 * Where trees are quickest to make. It is for tests whose subject is not the file system, and that
 * run no program from the tree. Moves to another device go there too.
 */
export const MEMORY =
  process.env.TEST_MEMORY ?? (!IS_WINDOWS && hasRoom('/dev/shm') ? '/dev/shm' : tmpdir());

export function temporaryDirectory(parent = tmpdir()) {
  return slashed(realpathSync.native(mkdtempSync(`${parent}/tsfind-test-`)));
}

const partsOf = (item) => (Array.isArray(item) ? item[0] : item).split(' -> ');

// biome-ignore lint/suspicious/noControlCharactersInRegex: Windows forbids them
const FORBIDDEN_ON_WINDOWS = /[\0-\x1f"*:<>?\\|]|(?:[^/.]\.*\.|\.{3}| )(?:\/|$)/;
const FOLDS = {
  letterCase: (path) => raw(path).toString().toLowerCase(),
  accents: (path) => raw(path).toString().normalize(),
};

/** For each item, the feature that the item needs and this system lacks, if there is any. */
function obstaclesTo(items) {
  if (has('linux')) return [];
  const folds = Object.keys(FOLDS).filter((feature) => !has(feature));
  const spellings = new Map();
  const collides = (feature, path) =>
    path.split('/').some((_, at, names) => {
      const start = names.slice(0, at + 1).join('/');
      const key = `${feature} ${FOLDS[feature](start)}`;
      if (!spellings.has(key)) spellings.set(key, start);
      return spellings.get(key) !== start;
    });
  return items.map((item) => {
    const [path, target] = partsOf(item);
    return [
      target && 'links',
      !isUtf8(raw(`${path} ${target}`)) && 'byteNames',
      [path, target ?? ''].some((each) => FORBIDDEN_ON_WINDOWS.test(each)) && 'unixNames',
      ...folds.filter((feature) => collides(feature, path)),
    ].find((feature) => feature && !has(feature));
  });
}

/** Those of the items that this system can make, for a test that has a meaning without the others. */
export function possible(...items) {
  const obstacles = obstaclesTo(items);
  return items.filter((_, at) => !obstacles[at]);
}

/** Windows has one kind of link for directories and another for files. Node looks at the target. */
function makeLinksOnWindows(top, links) {
  // A target may be a link that comes later, or lie behind such a link.
  for (let round = 0; round < 3; round++)
    for (const [path, target] of links) {
      const link = raw(`${top}/${path}`).toString();
      if (round > 0) unlinkSync(link);
      symlinkSync(raw(target).toString(), link);
    }
}

/**
 * An item is `file`, `dir/`, `link -> target`, or `[file, contents]`. Parents are implied. The current
 * test is skipped if the system cannot make an item.
 */
export function populate(top, items) {
  needs(...new Set(obstaclesTo(items).filter(Boolean)));
  const made = new Set();
  const laterLinks = [];
  for (const item of items) {
    const [path, target] = partsOf(item);
    const contents = (Array.isArray(item) && item[1]) || '';
    const directory = path.endsWith('/') ? path : posix.dirname(path);
    if (!made.has(directory)) mkdirSync(raw(`${top}/${directory}`), { recursive: true });
    made.add(directory);
    if (target && IS_WINDOWS) laterLinks.push([path, target]);
    else if (target) symlinkSync(raw(target), raw(`${top}/${path}`));
    else if (!path.endsWith('/')) writeFileSync(raw(`${top}/${path}`), contents);
  }
  makeLinksOnWindows(top, laterLinks);
  return top;
}

/** A tree that lasts for the current test. */
export function tree(...items) {
  const top = temporaryDirectory();
  onTestFinished(() => removeTree(top));
  return populate(top, items);
}

/** The same in memory, for a large one. */
export function memoryTree(...items) {
  const top = temporaryDirectory(MEMORY);
  onTestFinished(() => removeWithRm(top));
  return populate(top, items);
}

/** A tree for all the tests of a file, which must leave it as it was. The first to read `top` makes it. */
export function sharedTree(items, parent = tmpdir()) {
  let top = '';
  let isMade = false;
  afterAll(() => void (top && removeWithRm(top)));
  return {
    get top() {
      top ||= temporaryDirectory(parent);
      if (!isMade) populate(top, items);
      isMade = true;
      return top;
    },
  };
}

/** A tree that lasts for one call, for property tests. */
export async function withTree(items, use, parent = MEMORY) {
  const top = temporaryDirectory(parent);
  try {
    return await use(populate(top, items));
  } finally {
    removeTree(top);
  }
}

/** The paths of all that is no directory, sorted. */
export function filesIn(top) {
  const below = (prefix) =>
    readdirSync(raw(`${top}/${prefix}`), 'latin1').flatMap((name) =>
      lstatSync(raw(`${top}/${prefix}${name}`)).isDirectory()
        ? below(`${prefix}${name}/`)
        : prefix + name,
    );
  return below('').sort();
}

export function numbered(count, spell) {
  return Array.from({ length: count }, (_, index) => spell(String(index).padStart(5, '0')));
}

/** Names that trouble shells and terminals. */
export const AWKWARD = [
  '-rf',
  'a b',
  'back\\slash',
  'caf\xe9/\xff',
  'esc\x1b[31m',
  'it\'s "so"',
  'new\nline',
  'tab\t',
  utf8('\u202e\u009b'),
];
