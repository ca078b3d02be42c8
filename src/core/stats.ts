import { Stats } from 'node:fs';
import { Field, type Metadata } from './metadata';

const CLOCKS = {
  atime: Field.accessed,
  mtime: Field.modified,
  ctime: Field.changed,
  birthtime: Field.born,
};

/** Node's own kind of Stats, from a row that has every field. */
export function toStats(metadata: Metadata, row: number): Stats {
  const get = (field: number): number => metadata.get(row, field);
  // Node deprecates the constructor, and in later versions the dates are accessors.
  const stats = Object.assign(Object.create(Stats.prototype) as Stats, {
    dev: get(Field.device),
    mode: get(Field.mode),
    nlink: get(Field.links),
    uid: get(Field.uid),
    gid: get(Field.gid),
    rdev: get(Field.specialDevice),
    blksize: get(Field.blockSize),
    ino: (get(Field.inodeHigh) >>> 0) * 2 ** 32 + (get(Field.inodeLow) >>> 0),
    size: get(Field.size),
    blocks: get(Field.blocks),
  });
  for (const [clock, field] of Object.entries(CLOCKS)) {
    const time = metadata.milliseconds(row, field) || 0;
    Object.assign(stats, { [`${clock}Ms`]: time, [clock]: new Date(Math.round(time)) });
  }
  return stats;
}
