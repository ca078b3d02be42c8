// Data beyond a stat's, which a search fetches for only some entries of a block.
import type { ByteString } from '../system/text';
import type { Block } from './block';

/** One kind of such data. Each block holds its own values. */
export class Column<Value> {
  /** Undefined if it was not fetched, or the fetch failed. */
  get(block: Block, index: number): Value | undefined {
    return block.columns?.get(this)?.get(index) as Value | undefined;
  }

  /** Whether a fetch was tried. */
  has(block: Block, index: number): boolean {
    return block.columns?.get(this)?.has(index) === true;
  }

  set(block: Block, index: number, value: Value | undefined): void {
    block.columns ??= new Map();
    const values = block.columns.get(this) ?? new Map<number, unknown>();
    block.columns.set(this, values.set(index, value));
  }
}

/** The targets of links, as they are stored. */
export const targets = new Column<ByteString>();

/** The modes of what links lead to, for colours. 0 stands for nothing. */
export const targetModes = new Column<number>();
