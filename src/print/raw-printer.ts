// Prints paths exactly as the file system stores them. This is the hottest code of a plain search,
// so it allocates no string or object for an entry.
import { type Block, NAME_PADDING, NO_HANDLE } from '../model/block';
import type { Directory } from '../model/directory';
import type { Batch } from '../model/flow';
import type { Addon } from '../native/addon';
import { DASH_GUARD } from '../system/paths';
import type { Consumer, Output } from './output';

const DASH = 0x2d;
/** For a batch with fewer entries than this, calling the addon costs more than it saves. */
const MIN_ENTRIES_FOR_ADDON = 4;

/** The offsets of fields in `struct path_state` of src/native/paths.h, in 32-bit words. */
const PathState = { position: 0, outputLength: 2, prefixLengths: 8 } as const;

/**
 * Copies bytes, NAME_PADDING at a time. The function may write past the end of the target range,
 * and the next call overwrites those extra bytes.
 */
export function copy(
  source: DataView,
  start: number,
  end: number,
  target: DataView,
  to: number,
): number {
  for (let from = start, at = to; from < end; from += NAME_PADDING, at += NAME_PADDING) {
    // Copy eight bytes at a time as a double, the widest value that JavaScript moves at once. A NaN
    // may not keep its exact bits, so copy a NaN as an integer.
    const word = source.getFloat64(from, true);
    // biome-ignore lint/suspicious/noSelfCompare: unlike isNaN, it is fast before V8 has optimized it
    if (word === word) target.setFloat64(at, word, true);
    else target.setBigUint64(at, source.getBigUint64(from));
  }
  return to + end - start;
}

/**
 * Returns an upper bound on how many bytes the `prefix` buffer (the current directory's path) can
 * grow by while this block of entries is printed.
 */
function maxPrefixGrowth(block: Block): number {
  return block.nameStart(block.count) - block.namesAt + DASH_GUARD.length;
}

export class RawPrinter implements Consumer {
  /** The path that is printed before the names in the current directory. */
  private prefix = Buffer.allocUnsafeSlow(256);
  private prefixView = new DataView(this.prefix.buffer);
  private state = new Int32Array(PathState.prefixLengths);
  private selection = new Int32Array(0);

  constructor(
    private readonly output: Output,
    private readonly terminator: string,
    /** The addon, which copies the paths. Undefined under the portable engine. */
    private readonly addon: Addon | undefined,
  ) {}

  take(batch: Batch): void {
    // The addon can print only entries that lie in one directory tree. The search's roots may be
    // unrelated paths, so JavaScript prints the roots themselves, which are marked by NO_HANDLE.
    if (this.addon && batch.size >= MIN_ENTRIES_FOR_ADDON && batch.block.handle !== NO_HANDLE) {
      this.printByAddon(this.addon, batch);
    } else {
      for (const run of batch.byDirectory()) this.printRun(run);
    }
  }

  /** Prints a batch whose entries all share one directory. */
  private printRun({ block, selection, start, end }: Batch): void {
    const { output, terminator } = this;
    const directory = block.parent(selection[start]);
    const { prefixLength } = directory;
    this.setPrefix(directory, NAME_PADDING, 1);
    const names = block.memory.view;
    const terminatorByte = terminator.charCodeAt(0);
    for (let position = start; position < end; position++) {
      const index = selection[position];
      // A name that starts with a dash looks like an option only if no directory is printed before
      // the name.
      if (prefixLength === 0 && block.firstByte(index) === DASH) output.write(DASH_GUARD);
      const nameStart = block.nameStart(index);
      const nameEnd = block.nameEnd(index);
      output.reserve(prefixLength + nameEnd - nameStart + NAME_PADDING);
      const { view } = output;
      const afterPrefix = copy(this.prefixView, 0, prefixLength, view, output.length);
      const afterName = copy(names, nameStart, nameEnd, view, afterPrefix);
      view.setUint8(afterName, terminatorByte);
      output.length = afterName + 1;
    }
  }

  private printByAddon(addon: Addon, batch: Batch): void {
    const { block, size } = batch;
    const row = block.parentRow(batch.selection[batch.start]);
    const directory = block.directory(row);
    this.setPrefix(
      directory,
      block.directoryCount > 1 ? maxPrefixGrowth(block) : 0,
      block.directoryCount,
    );
    if (size > this.selection.length) this.selection = new Int32Array(size * 2);
    const { output, state, selection, prefix } = this;
    selection.set(batch.indexes());
    const layout = [block.rowsAt * 4, block.entriesAt * 4, block.namesAt, block.firstDepth];
    state.set([0, row, output.length, this.terminator.charCodeAt(0), ...layout]);

    for (;;) {
      addon.writePaths(state, block.memory.bytes, selection, size, prefix, output.bytes);
      output.length = state[PathState.outputLength];
      if (state[PathState.position] === size) return;
      // If the next path did not fit even into an empty buffer, make the buffer grow.
      output.reserve(output.bytes.length + (output.length === 0 ? 1 : 0));
      state[PathState.outputLength] = 0;
    }
  }

  /**
   * Sets `prefix` to the path that is printed before the directory's entries. Also reserves room
   * for that path to grow by `bytes` more bytes and `levels` more directory levels.
   */
  private setPrefix(directory: Directory, bytes: number, levels: number): void {
    if (directory.prefixLength + bytes > this.prefix.length) {
      this.prefix = Buffer.allocUnsafeSlow((directory.prefixLength + bytes) * 2);
      this.prefixView = new DataView(this.prefix.buffer);
    }
    const words = PathState.prefixLengths + directory.depth + levels;
    if (words > this.state.length) this.state = new Int32Array(words * 2);

    const { prefix, state } = this;
    for (let up: Directory | undefined = directory; up; up = up.parent) {
      const { segment, prefixLength } = up;
      state[PathState.prefixLengths + up.depth] = prefixLength;
      const start = prefixLength - segment.length;
      for (let at = 0; at < segment.length; at++) prefix[start + at] = segment.charCodeAt(at);
    }
  }
}
