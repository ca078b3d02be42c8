// An entry's metadata as the printers want it: undefined where the stat failed.

import type { Block } from '../core/block';
import type { Clock } from '../core/clock';
import { Field } from '../core/metadata';
import { fromByteString } from '../core/text';

export function numberOf({ metadata }: Block, index: number, field: number): number | undefined {
  return metadata?.has(index) ? metadata.get(index, field) : undefined;
}

export function dateOf({ metadata }: Block, index: number, clock: Clock): Date | undefined {
  if (!metadata?.has(index)) return undefined;
  const field = Field[clock];
  const date = new Date(
    metadata.get(index, field) * 1000 + Math.floor(metadata.get(index, field + 1) / 1e6),
  );
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function targetOf({ targets }: Block, index: number): string | undefined {
  const target = targets?.get(index);
  return target && fromByteString(target);
}
