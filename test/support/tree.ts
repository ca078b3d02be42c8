// Real trees in temporary directories. A path given here is bytes, one character for each.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import { onTestFinished } from 'vitest';

export const raw = (bytes) => Buffer.from(bytes, 'latin1');
/** The bytes of UTF-8 text, in the form that paths and outputs have in these tests. */
export const utf8 = (text) => Buffer.from(text).toString('latin1');

export function removeTree(top) {
  // Node's rm gives up on very deep trees and on directories without permissions.
  execFileSync('sh', ['-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', top]);
}

export function temporaryDirectory() {
  return realpathSync(mkdtempSync(`${tmpdir()}/tsfind-test-`));
}

/** An item is `file`, `dir/`, `link -> target`, or `[file, contents]`. Parents are implied. */
export function populate(top, items) {
  for (const item of items) {
    const [spec, contents = ''] = Array.isArray(item) ? item : [item];
    const [path, target] = spec.split(' -> ');
    mkdirSync(raw(`${top}/${path.endsWith('/') ? path : posix.dirname(path)}`), {
      recursive: true,
    });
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

/** A tree that lasts for one call, for property tests. */
export async function withTree(items, use) {
  const top = temporaryDirectory();
  try {
    return await use(populate(top, items));
  } finally {
    removeTree(top);
  }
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
