import type { Batch } from '../core/flow';
import { SLACK } from '../core/names';
import type { Consumer } from './consumer';
import type { Output } from './output';
import { PrefixBuffer } from './prefix-buffer';

const DASH = 0x2d;

/** Copies in strides of SLACK bytes. What one copy overshoots, the next overwrites. */
function copy(source: DataView, start: number, end: number, target: DataView, to: number): number {
  for (let from = start, at = to; from < end; from += SLACK, at += SLACK) {
    // A double is the widest value that JavaScript moves at once. Only a NaN may lose its bits.
    const word = source.getFloat64(from, true);
    // biome-ignore lint/suspicious/noSelfCompare: unlike isNaN, it is fast before V8 has optimized it
    if (word === word) target.setFloat64(at, word, true);
    else target.setBigUint64(at, source.getBigUint64(from));
  }
  return to + end - start;
}

/** Only with no prefix can a name be taken for an option. */
function needsGuard(batch: Batch): boolean {
  const { listing } = batch;
  if (listing.folder.prefixLength > 0) return false;
  return batch.indexes().some((index) => listing.firstByte(index) === DASH);
}

/** Paths exactly as the file system holds them. As a plain search's hottest loop, it makes no string. */
export class RawPrinter implements Consumer {
  private readonly prefix = new PrefixBuffer();

  constructor(
    private readonly output: Output,
    private readonly terminator: string,
  ) {}

  take(batch: Batch): void {
    const { output, terminator } = this;
    const { listing, selection, start, end } = batch;
    if (needsGuard(batch)) {
      for (const index of batch.indexes()) output.write(listing.path(index) + terminator);
      return;
    }

    const prefix = this.prefix.moveTo(listing.folder);
    const { prefixLength } = listing.folder;
    const names = listing.block.view;
    const terminatorByte = terminator.charCodeAt(0);
    for (let position = start; position < end; position++) {
      const nameStart = listing.nameStart(selection[position]);
      const nameEnd = listing.nameEnd(selection[position]);
      output.reserve(prefixLength + nameEnd - nameStart + SLACK);
      const { view } = output;
      const afterPrefix = copy(prefix, 0, prefixLength, view, output.length);
      const afterName = copy(names, nameStart, nameEnd, view, afterPrefix);
      view.setUint8(afterName, terminatorByte);
      output.length = afterName + 1;
    }
  }
}
