import { fieldsIn, Metadata } from '../core/metadata';
import { Block } from '../core/names';
import type { Reply } from './reader';

/** Positions in `struct reply` of src/native/reply.h, in 32-bit words. */
const SIZE = 0;
const SLOT = 1;
const ERROR = 3;
const FAILED_STEP = 4;
const FLAGS = 5;
const COUNT = 6;
const TYPES = 7;
const FIELDS = 8;
const ROWS_OFFSET = 9;
const INODE_HIGH = 10;
const INODE_LOW = 11;
const DEVICE = 12;
const MICROSECONDS = 14;
const HEADER_WORDS = 16;

const NO_SLOT = -1;
const MORE = 1;
const ASCII = 2;

/** Describes each reply in place; no name is copied. */
export function unpackReplies(memory: ArrayBuffer, receive: (reply: Reply) => void): void {
  const block = new Block(memory);
  const { words } = block;
  const doubles = new Float64Array(memory);

  for (let at = 0; at < words.length; at += words[at + SIZE] >> 2) {
    if (words[at + SLOT] === NO_SLOT) continue;
    const base = at * 4;
    const count = words[at + COUNT];
    const fields = words[at + FIELDS];
    const rowsStart = base + words[at + ROWS_OFFSET];
    receive({
      slot: words[at + SLOT],
      block,
      base,
      tableStart: base + HEADER_WORDS * 4,
      count,
      typesPresent: words[at + TYPES],
      metadata: fields
        ? new Metadata(fields, new Float64Array(memory, rowsStart, count * fieldsIn(fields).length))
        : undefined,
      error: -words[at + ERROR] | 0,
      failedStep: words[at + FAILED_STEP] ? 'read' : 'open',
      more: (words[at + FLAGS] & MORE) !== 0,
      isAscii: (words[at + FLAGS] & ASCII) !== 0,
      microseconds: words[at + MICROSECONDS],
      identity: {
        device: doubles[(at + DEVICE) >> 1],
        inodeHigh: words[at + INODE_HIGH],
        inodeLow: words[at + INODE_LOW],
      },
    });
  }
}
