// Data beyond a stat's, which a search fetches for only some entries of a block.
import type { ByteString } from '../system/text';
import type { Block, EntryRef } from './block';

/** One kind of such data. Each block holds its own values. */
export class Column<Value> {
  /** Undefined if it was not fetched, or the fetch failed. */
  get(block: Block, index: number): Value | undefined {
    return block.columns?.get(this)?.[index] as Value | undefined;
  }

  /** Whether a fetch was tried. */
  has(block: Block, index: number): boolean {
    return index in (block.columns?.get(this) ?? []);
  }

  set(block: Block, index: number, value: Value | undefined): void {
    block.columns ??= new Map();
    const values = block.columns.get(this) ?? [];
    values[index] = value;
    block.columns.set(this, values);
  }
}

/** The targets of links, as they are stored. */
export const targets = new Column<ByteString>();

/** The modes of what links lead to, for colours. 0 stands for nothing. */
export const targetModes = new Column<number>();

/** Under `whole` or `diskUsage`: the size that stands in place of a result's length. */
export const sizes = new Column<number>();

/** A file's first bytes. They are read only where its extension leaves a doubt about its kind. */
export const firstBytes = new Column<Buffer>();

/** The types of files by their contents. */
export const mimeTypes = new Column<string>();

/** For a file that is an extra copy: the file with the same contents that stays. */
export const originals = new Column<EntryRef>();
