// Many file systems keep no birth time. That is said once, at the first entry that lacks one.

import type { Step } from '../core/block-state';
import { ScanError } from '../core/errors';
import type { Flow } from '../core/flow';
import { Field } from '../core/metadata';

export const noteMissingBirth: Step = {
  label: 'warn of a missing birth time',
  run(state) {
    const { block, isListable } = state;
    const { metadata } = block;
    const index = state.kept.find(
      (row) =>
        metadata?.has(row) &&
        Number.isNaN(metadata.get(row, Field.born)) &&
        isListable?.(row) !== false,
    );
    if (index === undefined) return undefined;
    const reason = 'the file system keeps no birth time for this, and maybe for others';
    state.report(
      index,
      new ScanError({
        path: block.path(index),
        depth: block.depth(index),
        operation: 'time',
        code: 'ENOTSUP',
        reason,
      }),
    );
    return undefined;
  },
};

export function* warningOnce(flow: Flow): Flow {
  let warnings = 0;
  for (const item of flow) {
    if (!(item instanceof ScanError && item.operation === 'time' && warnings++ > 0)) yield item;
  }
}
