// Rules that keep the walk out of a directory that is still listed.
import { TypeCode } from '../core/entry-type';
import { Field } from '../core/metadata';
import type { Inquiry } from '../core/question';
import type { NamedRule, Review } from '../core/review';

function* sealMountPoints(review: Review): Inquiry {
  const directories = review.ofType(TypeCode.dir);
  // A stat, unlike an open, does not wake an automounter.
  yield* review.fetchMetadata(directories);
  const here = review.listing.folder.identity?.device;
  for (const index of directories) {
    if (review.metadata.get(index, Field.device) !== here) review.seal(index);
  }
}

export const stayOnFileSystem: NamedRule = {
  label: 'oneFileSystem',
  why: () => 'is on another file system (--one-file-system)',
  rule: (review) => (review.listing.mayHold(TypeCode.dir) ? sealMountPoints(review) : undefined),
};

export const pruneMatches: NamedRule = {
  label: 'prune',
  why: () => 'matches, and so is not entered (--prune)',
  rule(review) {
    for (const index of review.matches ?? review.present) {
      if (review.listing.type(index) === TypeCode.dir) review.seal(index);
    }
    return undefined;
  },
};
