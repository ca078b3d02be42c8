// Reads a repository's HEAD, from its own file or from a reftable.
import type { Task } from '../model/request';
import type { ByteString } from '../system/text';
import { type FileAccess, joinPath } from './files';

/**
 * When a repository stores its refs in a reftable, the file named HEAD points to this dummy ref.
 */
const PLACEHOLDER = 'refs/heads/.invalid';
const SYMBOLIC = 3;

/** Whether git would accept the HEAD of this directory. */
export function* hasValidHead(files: FileAccess, directory: ByteString): Task<boolean> {
  const { text, code } = yield* files.tryRead(joinPath(directory, 'HEAD'), false);
  // ELOOP means that HEAD is a symbolic link, as in old repositories. Accept the link without
  // following it, because it dangles until the first commit.
  return code === 'ELOOP' || /^(?:ref:\s*refs\/|[0-9a-f]{40})/i.test(text ?? '');
}

/**
 * Returns the ref that HEAD points to according to one reftable file. Returns '' if HEAD is
 * detached, and undefined if the file has no record of HEAD. Only the file's first block is read,
 * because ref names are sorted and few sort before `HEAD`.
 */
function headInTable(table: ByteString): ByteString | undefined {
  const isFirstVersion = table[4] === '\x01';
  const hashSize = !isFirstVersion && table.startsWith('s256', 24) ? 32 : 20;
  let at = isFirstVersion ? 24 : 28;
  if (!table.startsWith('REFT') || table[at] !== 'r') return undefined;
  const fixed = (start: number, size: number): number =>
    [...table.slice(start, start + size)].reduce((sum, byte) => sum * 256 + byte.charCodeAt(0), 0);
  const varint = (): number => {
    let value = table.charCodeAt(at) & 0x7f;
    while (table.charCodeAt(at++) & 0x80) value = (value + 1) * 128 + (table.charCodeAt(at) & 0x7f);
    return value;
  };
  const take = (size: number): ByteString => {
    at += size;
    return table.slice(at - size, at);
  };

  // Find where the records end. After them, a reftable block has a list of 3-byte offsets (git's
  // "restart points"), and then a 2-byte count of those offsets.
  const blockEnd = Math.min(fixed(at + 1, 3), table.length);
  const end = blockEnd - 2 - 3 * fixed(blockEnd - 2, 2);
  at += 4;
  for (let name = ''; at < end && name < 'HEAD'; ) {
    const shared = varint();
    const sizeAndType = varint();
    name = name.slice(0, shared) + take(Math.floor(sizeAndType / 8));
    varint(); // Skip the record's update index.
    const type = sizeAndType % 8;
    const value = take(type === SYMBOLIC ? varint() : type * hashSize);
    if (name === 'HEAD') return type === SYMBOLIC ? value : '';
  }
  return undefined;
}

function* headInReftable(files: FileAccess, directory: ByteString): Task<ByteString | undefined> {
  const list = (yield* files.tryRead(joinPath(directory, 'tables.list'), true)).text ?? '';
  for (const name of list.split('\n').filter(Boolean).reverse()) {
    const { text } = yield* files.tryRead(joinPath(directory, name), true);
    const target = text === undefined ? '' : headInTable(text);
    if (target !== undefined) return target;
  }
  return undefined;
}

/** Returns the name of the checked-out branch, or undefined if HEAD is detached. */
export function* branchOf(files: FileAccess, directory: ByteString): Task<ByteString | undefined> {
  const head = (yield* files.read(joinPath(directory, 'HEAD'))) ?? '';
  // `\S` would be wrong here: it treats the byte A0, which occurs in names such as `à`, as a space.
  let target = /^ref:\s*([^ \t\r\n]+)/.exec(head)?.[1];
  if (target === PLACEHOLDER)
    target = yield* headInReftable(files, joinPath(directory, 'reftable'));
  return /^refs\/heads\/(.+)/.exec(target ?? '')?.[1];
}
