import fs, { type BigIntStats } from 'node:fs';
import { nanosecondsOf as nanoseconds, secondsOf as seconds } from '../core/clock';
import { errnoOf } from '../core/errors';
import type { Identity } from '../core/identity';
import { Field, fieldsIn, type Metadata } from '../core/metadata';
import { type ByteString, isAscii } from '../core/text';
import { call, type FsSteps } from './fs-steps';

/** node:fs takes a string as UTF-8, so any other path must go as a Buffer. */
export function fsPath(path: ByteString): string | Buffer {
  return isAscii(path) ? path : Buffer.from(path, 'latin1');
}

export function statOf(path: ByteString, follow: boolean): FsSteps<BigIntStats> {
  const exact = { bigint: true } as const;
  return call(
    () => (follow ? fs.statSync : fs.lstatSync)(fsPath(path), exact),
    (done) => (follow ? fs.stat : fs.lstat)(fsPath(path), exact, done),
  );
}

export function identityAt(path: ByteString): Identity {
  // Plain numbers are much cheaper, and nearly always exact.
  const { dev, ino } = fs.statSync(fsPath(path));
  if (!Number.isSafeInteger(ino) || ino < 0)
    return identityOf(fs.statSync(fsPath(path), { bigint: true }));
  return { device: dev, inodeHigh: Math.floor(ino / 2 ** 32), inodeLow: ino | 0 };
}

function identityOf({ dev, ino }: BigIntStats): Identity {
  return {
    device: Number(dev),
    inodeHigh: Number(BigInt.asIntN(32, ino >> 32n)),
    inodeLow: Number(BigInt.asIntN(32, ino)),
  };
}

const READ_FIELD: Record<number, (stats: BigIntStats) => number | bigint> = {
  [Field.error]: () => 0,
  [Field.mode]: (stats) => stats.mode,
  [Field.size]: (stats) => stats.size,
  [Field.uid]: (stats) => stats.uid,
  [Field.gid]: (stats) => stats.gid,
  [Field.links]: (stats) => stats.nlink,
  [Field.device]: (stats) => stats.dev,
  [Field.inodeHigh]: (stats) => identityOf(stats).inodeHigh,
  [Field.inodeLow]: (stats) => identityOf(stats).inodeLow,
  [Field.modified]: (stats) => seconds(stats.mtimeNs),
  [Field.modifiedNanoseconds]: (stats) => nanoseconds(stats.mtimeNs),
  [Field.changed]: (stats) => seconds(stats.ctimeNs),
  [Field.changedNanoseconds]: (stats) => nanoseconds(stats.ctimeNs),
  [Field.accessed]: (stats) => seconds(stats.atimeNs),
  [Field.accessedNanoseconds]: (stats) => nanoseconds(stats.atimeNs),
  [Field.born]: (stats) =>
    seconds(stats.birthtimeNs) > 0 ? seconds(stats.birthtimeNs) : Number.NaN,
  [Field.bornNanoseconds]: (stats) => nanoseconds(stats.birthtimeNs),
  [Field.specialDevice]: (stats) => stats.rdev,
  [Field.blockSize]: (stats) => stats.blksize,
  [Field.blocks]: (stats) => stats.blocks,
};

export function* fetchRow(
  metadata: Metadata,
  row: number,
  path: ByteString,
  follow: boolean,
): FsSteps<void> {
  try {
    const stats = yield* statOf(path, follow);
    for (const field of fieldsIn(metadata.fields)) {
      metadata.set(row, field, Number(READ_FIELD[field](stats)));
    }
  } catch (error) {
    metadata.set(row, Field.error, errnoOf(error));
  }
}
