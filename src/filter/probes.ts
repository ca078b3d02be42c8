// Filters that must look past the entry itself: into a directory, or along a link.
import { meansDangling, meansVanished } from '../core/errors';
import type { Listing } from '../core/listing';
import type { Answer, Inquiry, Question } from '../core/question';
import type { Review } from '../core/review';
import { Filter, Need, renamed, type Test } from './filter';
import { and, or } from './logic';
import { size } from './metadata';
import { type } from './type';

interface Probe {
  readonly kind: Question['kind'];
  readonly operation: 'open' | 'stat';
  /** Undefined for a failure. */
  verdict(answer: Answer, row: number): boolean | undefined;
}

function probeFilter(name: string, need: number, { kind, operation, verdict }: Probe): Filter {
  const bind = (): Test => {
    const verdicts = new WeakMap<Listing, Map<number, boolean | undefined>>();
    function* fetch(review: Review, indexes: readonly number[]): Inquiry {
      const answer = yield review.question(kind, indexes);
      const known = new Map(indexes.map((index, row) => [index, verdict(answer, row)]));
      verdicts.set(review.listing, known);
      for (const [row, index] of indexes.entries()) {
        const errno = answer.metadata.error(row);
        if (known.get(index) === undefined && !meansVanished(errno))
          review.reportFailure(index, operation, errno);
      }
    }
    return { fetch, check: (listing, index) => verdicts.get(listing)?.get(index) };
  };
  return new Filter(name, { kind: 'test', need, bind });
}

/** Regular files of size 0, and directories without entries. */
export function empty(): Filter {
  const hasNoEntries = probeFilter('no entries', Need.contents, {
    kind: 'peek',
    operation: 'open',
    verdict: ({ metadata, text }, row) => (metadata.error(row) ? undefined : text(row) === ''),
  });
  return renamed('empty', or(size(0), and(type('dir'), hasNoEntries)));
}

/** Links that resolve to nothing. */
export function broken(): Filter {
  const dangles = probeFilter('no target', Need.target, {
    kind: 'stat',
    operation: 'stat',
    verdict: ({ metadata }, row) =>
      metadata.has(row) ? false : meansDangling(metadata.error(row)) || undefined,
  });
  return renamed('broken', and(type('link'), dangles));
}
