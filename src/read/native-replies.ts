import { fieldsIn, Metadata } from '../core/metadata';
import type { Block } from '../core/names';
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
export function unpackReplies(
  block: Block,
  start: number,
  end: number,
  receive: (reply: Reply) => void,
): void {
  const { words, doubles } = block;
  for (let at = start >> 2; at < end >> 2; at += words[at + SIZE] >> 2) {
    if (words[at + SLOT] === NO_SLOT) continue;
    const base = at * 4;
    const count = words[at + COUNT];
    const fields = words[at + FIELDS];
    const rows = (base + words[at + ROWS_OFFSET]) >> 3;
    receive({
      slot: words[at + SLOT],
      block,
      base,
      tableStart: base + HEADER_WORDS * 4,
      count,
      typesPresent: words[at + TYPES],
      metadata: fields
        ? new Metadata(fields, doubles.subarray(rows, rows + count * fieldsIn(fields).length))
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
