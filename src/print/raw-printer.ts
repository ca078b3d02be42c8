import type { Batch } from '../core/flow';
import { SLACK } from '../core/names';
import type { Consumer } from './consumer';
import type { Output } from './output';
import { PrefixBuffer } from './prefix-buffer';

/** Copies in strides of SLACK bytes. What one copy overshoots, the next overwrites. */
function copy(source: DataView, start: number, length: number, target: DataView, to: number): void {
  for (let done = 0; done < length; done += SLACK) {
    const from = start + done;
    const at = to + done;
    target.setInt32(at, source.getInt32(from, true), true);
    target.setInt32(at + 4, source.getInt32(from + 4, true), true);
    target.setInt32(at + 8, source.getInt32(from + 8, true), true);
    target.setInt32(at + 12, source.getInt32(from + 12, true), true);
  }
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
    const { prefixLength } = listing.folder;
    if (prefixLength === 0) {
      // Only with no prefix can a name be taken for an option, which `path` guards against.
      for (const index of batch.indexes()) output.write(listing.path(index) + terminator);
      return;
    }

    this.prefix.moveTo(listing.folder);
    const prefix = this.prefix.view;
    const names = listing.block.view;
    const terminatorByte = terminator.charCodeAt(0);
    for (let position = start; position < end; position++) {
      const nameStart = listing.nameStart(selection[position]);
      const nameLength = listing.nameEnd(selection[position]) - nameStart;
      output.reserve(prefixLength + nameLength + SLACK);
      const { view, length } = output;
      copy(prefix, 0, prefixLength, view, length);
      copy(names, nameStart, nameLength, view, length + prefixLength);
      view.setUint8(length + prefixLength + nameLength, terminatorByte);
      output.length = length + prefixLength + nameLength + 1;
    }
  }
}
