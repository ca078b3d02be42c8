// An entry's metadata in the form that printers need. A value is undefined if the stat failed.

import type { Block } from '../model/block';
import { originals, sizes, targets } from '../model/columns';
import { Field, type TimeField } from '../model/metadata';
import { fromByteString } from '../system/text';

export function numberOf({ metadata }: Block, index: number, field: number): number | undefined {
  return metadata?.has(index) ? metadata.get(index, field) : undefined;
}

/**
 * The size to show for an entry: the size computed for --whole or --disk-usage, or else the entry's
 * length.
 */
export function shownSize(block: Block, index: number): number | undefined {
  return sizes.get(block, index) ?? numberOf(block, index, Field.size);
}

export function dateOf({ metadata }: Block, index: number, timeField: TimeField): Date | undefined {
  if (!metadata?.has(index)) return undefined;
  const field = Field[timeField];
  const date = new Date(
    metadata.get(index, field) * 1000 + Math.floor(metadata.get(index, field + 1) / 1e6),
  );
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function targetOf(block: Block, index: number): string | undefined {
  const target = targets.get(block, index);
  return target && fromByteString(target);
}

/**
 * If this entry is a duplicate found by --extra-copies, returns the path of the original file,
 * which is kept.
 */
export function originalOf(block: Block, index: number): string | undefined {
  const original = originals.get(block, index);
  return original?.block.path(original.index);
}

/** Formats the permission bits as four octal digits. */
export function octalMode(mode: number): string {
  return (mode & 0o7777).toString(8).padStart(4, '0');
}
