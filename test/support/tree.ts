// Real trees in temporary directories. A path given here is bytes, one character for each.
import { execFileSync } from 'node:child_process';
import {
  accessSync,
  constants,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statfsSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export const raw = (bytes) => Buffer.from(bytes, 'latin1');
/** The bytes of UTF-8 text, in the form that paths and outputs have in these tests. */
export const utf8 = (text) => Buffer.from(text).toString('latin1');

function removeWithRm(top) {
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
 * run no program from the tree.
 */
export const MEMORY = hasRoom('/dev/shm') ? '/dev/shm' : tmpdir();

export function temporaryDirectory(parent = tmpdir()) {
  return realpathSync(mkdtempSync(`${parent}/tsfind-test-`));
}

/** An item is `file`, `dir/`, `link -> target`, or `[file, contents]`. Parents are implied. */
export function populate(top, items) {
  const made = new Set();
  for (const item of items) {
    const [spec, contents = ''] = Array.isArray(item) ? item : [item];
    const [path, target] = spec.split(' -> ');
    const directory = path.endsWith('/') ? path : posix.dirname(path);
    if (!made.has(directory)) mkdirSync(raw(`${top}/${directory}`), { recursive: true });
    made.add(directory);
    if (target) symlinkSync(raw(target), raw(`${top}/${path}`));
    else if (!path.endsWith('/')) writeFileSync(raw(`${top}/${path}`), contents);
  }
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

/** A tree for all the tests of a file, which must leave it as it was. Its `top` is set before they run. */
export function sharedTree(items, parent = tmpdir()) {
  const shared = { top: '' };
  beforeAll(() => {
    shared.top = temporaryDirectory(parent);
    populate(shared.top, items);
  });
  afterAll(() => removeWithRm(shared.top));
  return shared;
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

/** The paths of all that is no directory, as find lists them, sorted. */
export function filesIn(top) {
  const words = ['.', '!', '-type', 'd', '-printf', '%P\\0'];
  const found = execFileSync('find', words, { cwd: top, encoding: 'latin1', maxBuffer: 1 << 28 });
  return found.split('\0').slice(0, -1).sort();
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
