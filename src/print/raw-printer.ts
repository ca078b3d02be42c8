import { SLACK } from '../core/block';
import type { Batch } from '../core/flow';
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

/** Paths exactly as the file system holds them. As a plain search's hottest loop, it makes no string. */
export class RawPrinter implements Consumer {
  private readonly prefix = new PrefixBuffer();

  constructor(
    private readonly output: Output,
    private readonly terminator: string,
  ) {}

  take({ block, selection, start, end }: Batch): void {
    const { output, terminator } = this;
    const names = block.memory.view;
    const terminatorByte = terminator.charCodeAt(0);
    let row = -1;
    let prefix = names;
    let prefixLength = 0;
    for (let position = start; position < end; position++) {
      const index = selection[position];
      if (block.parentRow(index) !== row) {
        row = block.parentRow(index);
        const directory = block.directory(row);
        prefix = this.prefix.moveTo(directory);
        prefixLength = directory.prefixLength;
      }
      // Only with no prefix can a name be taken for an option.
      if (prefixLength === 0 && block.firstByte(index) === DASH) {
        output.write(block.path(index) + terminator);
        continue;
      }
      const nameStart = block.nameStart(index);
      const nameEnd = block.nameEnd(index);
      output.reserve(prefixLength + nameEnd - nameStart + SLACK);
      const { view } = output;
      const afterPrefix = copy(prefix, 0, prefixLength, view, output.length);
      const afterName = copy(names, nameStart, nameEnd, view, afterPrefix);
      view.setUint8(afterName, terminatorByte);
      output.length = afterName + 1;
    }
  }
}
