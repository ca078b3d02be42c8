// The rules that settle what each entry is, before any other rule looks at it.
import { TypeCode, typeOfMode } from '../core/entry-type';
import { loopError, meansDangling } from '../core/errors';
import { Field } from '../core/metadata';
import type { Inquiry } from '../core/question';
import type { Review, Rule } from '../core/review';
import type { Ancestors } from './ancestors';

/** For file systems that list names without types. */
export const resolveUnknownTypes: Rule = (review) =>
  review.listing.mayHold(TypeCode.unknown) ? takeTypesFromMetadata(review) : undefined;

function* takeTypesFromMetadata(review: Review): Inquiry {
  const { listing } = review;
  const unknown = review.ofType(TypeCode.unknown);
  yield* review.fetchMetadata(unknown);
  for (const index of unknown)
    listing.setType(index, typeOfMode(review.metadata.get(index, Field.mode)));
}

/** Gives each link the type and metadata of its target, unless it dangles or closes a loop. */
export function followLinks(ancestors: Ancestors): Rule {
  return (review) =>
    review.listing.mayHold(TypeCode.link) ? resolveLinks(review, ancestors) : undefined;
}

function* resolveLinks(review: Review, ancestors: Ancestors): Inquiry {
  const { listing } = review;
  const links = review.ofType(TypeCode.link);
  if (links.length === 0) return;
  const { metadata: targets } = yield review.question('stat', links);

  for (const [row, index] of links.entries()) {
    const errno = targets.error(row);
    if (errno) {
      if (!meansDangling(errno)) review.reportFailure(index, 'stat', errno);
      continue;
    }
    const type = typeOfMode(targets.get(row, Field.mode));
    const ancestor =
      type === TypeCode.dir &&
      ancestors.find(targets.identity(row), listing.folder, listing.rawName(index));
    if (ancestor) {
      review.report(index, loopError(listing.path(index), listing.folder.depth, ancestor.path));
    } else {
      listing.setType(index, type);
      listing.followed ??= new Set();
      listing.followed.add(index);
      review.metadata.copyRow(index, targets, row);
    }
  }
}
