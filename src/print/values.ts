// An entry's metadata in the form that printers need. A value is undefined if the stat failed.

import type { Block } from '../model/block';
import { Field, type TimeField } from '../model/metadata';
import { fromByteString } from '../system/text';

export function numberOf({ metadata }: Block, index: number, field: number): number | undefined {
  return metadata?.has(index) ? metadata.get(index, field) : undefined;
}

export function dateOf({ metadata }: Block, index: number, timeField: TimeField): Date | undefined {
  if (!metadata?.has(index)) return undefined;
  const field = Field[timeField];
  const date = new Date(
    metadata.get(index, field) * 1000 + Math.floor(metadata.get(index, field + 1) / 1e6),
  );
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function targetOf({ targets }: Block, index: number): string | undefined {
  const target = targets?.get(index);
  return target && fromByteString(target);
}
