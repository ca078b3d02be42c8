// Columns hold data that a stat does not return, and that a search fetches for only some entries.
import type { ByteString } from '../system/text';
import type { Block, EntryRef } from './block';

/** One kind of extra data about entries, such as link targets. The values are stored in each block. */
export class Column<Value> {
  /** The entry's value. Undefined if the value was not fetched, or the fetch failed. */
  get(block: Block, index: number): Value | undefined {
    return block.columns?.get(this)?.[index] as Value | undefined;
  }

  /** Whether a fetch of the entry's value was tried, successfully or not. */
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

/** The target of each symbolic link, as `readlink` returns it. */
export const targets = new Column<ByteString>();

/** The mode of each link's target, for choosing colours. 0 means that the target is missing. */
export const targetModes = new Column<number>();

/**
 * The size to report for each result under --whole or --disk-usage, such as the total size of a
 * directory's contents.
 */
export const sizes = new Column<number>();

/**
 * A file's first bytes. They are read only if the extension does not show what kind of file it is.
 */
export const firstBytes = new Column<Buffer>();

/** The MIME type of each file, as detected from its contents. */
export const mimeTypes = new Column<string>();

/** Maps each extra copy to its original: the file with the same contents that is kept. */
export const originals = new Column<EntryRef>();
