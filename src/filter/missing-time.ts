// Many file systems keep no birth time. That is said once, at the first entry that lacks one.
import { ScanError } from '../core/errors';
import type { Flow } from '../core/flow';
import { Field } from '../core/metadata';
import type { NamedRule } from '../core/review';

export const noteMissingBirth: NamedRule = {
  label: 'warn of a missing birth time',
  rule(review) {
    const { listing } = review;
    const { metadata, folder } = listing;
    const index = review.present.find(
      (row) => metadata?.has(row) && Number.isNaN(metadata.get(row, Field.born)),
    );
    if (index === undefined) return undefined;
    const reason = 'the file system keeps no birth time for this, and maybe for others';
    review.report(
      index,
      new ScanError({
        path: listing.path(index),
        depth: folder.depth,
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
