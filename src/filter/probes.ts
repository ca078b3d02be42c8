// Filters that need a system call other than a stat of the entry.

import { Column, targets } from '../model/columns';
import { type FileRequest, type FileResponse, rangeOf, type Task } from '../model/request';
import type { BlockState } from '../model/step-interface';
import { type List, textsIn } from '../model/validation';
import { describeErrno, isDangling, isVanished } from '../system/errors';
import { fromByteString } from '../system/text';
import {
  and,
  Cost,
  type Dependence,
  type Fetch,
  Filter,
  type FilterOptions,
  or,
  type Predicate,
  renamed,
} from './filter';
import { checkedAlternatives, parseTextGlob } from './glob';
import { isCaseSensitive, toNfc } from './matching';
import { emptyFiles, type } from './metadata';

/** The error codes with which access(2) denies permission. */
const REFUSALS = ['EACCES', 'EPERM', 'EROFS', 'ETXTBSY'];

interface Probe<Value> {
  readonly kind: FileRequest['kind'];
  readonly operation: 'open' | 'read' | 'stat';
  /** For a `readRange` request: how many bytes to read from the start of the file. */
  readonly length?: number;
  /**
   * Extracts one entry's value from the response. Returns undefined if the request failed for that
   * entry.
   */
  resultOf(response: FileResponse, row: number): Value | undefined;
}

/**
 * Returns a function that fetches one value for each entry, and stores the values in `column`.
 * Entries that already have a value are skipped.
 * @internal
 */
export function fetching<Value>(
  column: Column<Value>,
  { kind, operation, length = 0, resultOf }: Probe<Value>,
): Fetch {
  return function* (state: BlockState, indexes: readonly number[]): Task {
    const { block } = state;
    const missing = indexes.filter((index) => !column.has(block, index));
    if (missing.length === 0) return;
    const response = yield {
      ...state.request(kind, missing),
      range: { ...rangeOf(block, missing, 0, length), mayDownload: true },
    };
    for (const [row, index] of missing.entries()) {
      const value = resultOf(response, row);
      column.set(block, index, value);
      const errno = response.metadata.error(row);
      if (value === undefined && !isVanished(errno)) state.reportFailure(index, operation, errno);
    }
  };
}

function probePredicate(dependsOn: Dependence, probe: Probe<boolean>): Predicate {
  const results = new Column<boolean>();
  return {
    dependsOn,
    fetch: fetching(results, probe),
    check: (block, index) => results.get(block, index),
  };
}

/** @internal */
export const readTargets: Fetch = fetching(targets, {
  kind: 'readLink',
  operation: 'read',
  resultOf: ({ metadata, text }, row) => (metadata.error(row) ? undefined : text(row)),
});

// Tests whether a directory is empty. The argument `'entry'` declares that removing other entries
// cannot change the answer. That holds because a directory is tested before any of its contents are
// removed.
const HAS_NO_ENTRIES = probePredicate('entry', {
  kind: 'peek',
  operation: 'open',
  resultOf: ({ metadata, text }, row) => (metadata.error(row) ? undefined : text(row) === ''),
});

const DANGLES = probePredicate('linkTarget', {
  kind: 'stat',
  operation: 'stat',
  resultOf: ({ metadata }, row) =>
    metadata.has(row) ? false : isDangling(metadata.error(row)) || undefined,
});

function isAllowed({ metadata }: FileResponse, row: number): boolean | undefined {
  const errno = metadata.error(row);
  if (errno === 0) return true;
  return isDangling(errno) || REFUSALS.includes(describeErrno(errno).code) ? false : undefined;
}

const MAY_READ = probePredicate('linkTarget', {
  kind: 'mayRead',
  operation: 'stat',
  resultOf: isAllowed,
});
const MAY_WRITE = probePredicate('linkTarget', {
  kind: 'mayWrite',
  operation: 'stat',
  resultOf: isAllowed,
});

function probeFilter(
  name: string,
  cost: number,
  bind: (options: FilterOptions) => Predicate,
): Filter {
  return new Filter(name, { kind: 'fetched', cost, bind });
}

/** Matches regular files of size 0, and directories without entries. */
export function empty(): Filter {
  const hasNoEntries = probeFilter('no entries', Cost.entries, ({ assumeEmpty }) =>
    assumeEmpty ? { dependsOn: 'entry', check: () => true } : HAS_NO_ENTRIES,
  );
  return renamed('empty', or(emptyFiles(), and(type('dir'), hasNoEntries)));
}

/** Matches symbolic links whose target does not exist. */
export function broken(): Filter {
  return renamed(
    'broken',
    and(
      type('link'),
      probeFilter('no target', Cost.target, () => DANGLES),
    ),
  );
}

/**
 * Matches symbolic links whose whole target text matches any of these globs. In these globs, `*`
 * also matches a `/`.
 */
export function linkTarget(...patterns: List<string>): Filter {
  const globs = textsIn('a glob', patterns);
  const alternatives = globs.flatMap(checkedAlternatives);
  const label = `linkTarget(${globs.join(', ')})`;
  const matches = probeFilter(label, Cost.linkText, (options) => {
    const parsed = alternatives.map((text) => parseTextGlob(text, isCaseSensitive(text, options)));
    return {
      dependsOn: 'entry',
      fetch: readTargets,
      check(block, index) {
        const target = targets.get(block, index);
        if (target === undefined) return undefined;
        const text = toNfc(fromByteString(target));
        return parsed.some((glob) => glob.matches(text));
      },
    };
  });
  return renamed(label, and(type('link'), matches));
}

/** Matches entries that the current user may read. For a symbolic link, the target is tested. */
export function readable(): Filter {
  return probeFilter('readable', Cost.readable, () => MAY_READ);
}

/** Matches entries that the current user may write to. For a symbolic link, the target is tested. */
export function writable(): Filter {
  return probeFilter('writable', Cost.writable, () => MAY_WRITE);
}
