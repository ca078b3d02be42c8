// Rules that fetch what a later stage will want to know about the results.
import { TypeCode, type TypeSet } from '../core/entry-type';
import { meansVanished } from '../core/errors';
import type { Inquiry } from '../core/question';
import type { NamedRule, Review } from '../core/review';

function matchesOf({ listing, present, matches = present }: Review, types: TypeSet): number[] {
  return matches.filter((index) => types & (1 << listing.type(index)));
}

export function fetchMetadataOf(types: TypeSet): NamedRule {
  return {
    label: 'fetch metadata for results',
    rule: (review) => review.fetchMetadata(matchesOf(review, types)),
  };
}

function* readLinks(review: Review): Inquiry {
  const links = matchesOf(review, 1 << TypeCode.link);
  if (links.length === 0) return;
  const { metadata, text } = yield review.question('readLink', links);
  review.listing.targets = new Map();
  for (const [row, index] of links.entries()) {
    const errno = metadata.error(row);
    if (errno === 0) review.listing.targets.set(index, text(row));
    else if (!meansVanished(errno)) review.reportFailure(index, 'read', errno);
  }
}

export const fetchTargets: NamedRule = {
  label: 'read the targets of links',
  rule: (review) => (review.listing.mayHold(TypeCode.link) ? readLinks(review) : undefined),
};
