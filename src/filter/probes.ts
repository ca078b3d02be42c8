// Filters that need more than a stat of the entry: a directory's contents, or a link's target.

import type { Block } from '../model/block';
import type { FileRequest, FileResponse, Task } from '../model/request';
import type { BlockState } from '../model/step';
import { isDangling, isVanished } from '../system/errors';
import { and, Cost, Filter, or, type Predicate, renamed } from './filter';
import { size, type } from './metadata';

interface Probe {
  readonly kind: FileRequest['kind'];
  readonly operation: 'open' | 'stat';
  /** Returns undefined if the request failed. */
  resultOf(response: FileResponse, row: number): boolean | undefined;
}

function probeFilter(name: string, cost: number, { kind, operation, resultOf }: Probe): Filter {
  const bind = (): Predicate => {
    const results = new WeakMap<Block, Map<number, boolean | undefined>>();
    function* fetch(state: BlockState, indexes: readonly number[]): Task {
      const response = yield state.request(kind, indexes);
      const known = new Map(indexes.map((index, row) => [index, resultOf(response, row)]));
      results.set(state.block, known);
      for (const [row, index] of indexes.entries()) {
        const errno = response.metadata.error(row);
        if (known.get(index) === undefined && !isVanished(errno))
          state.reportFailure(index, operation, errno);
      }
    }
    return { fetch, check: (block, index) => results.get(block)?.get(index) };
  };
  return new Filter(name, { kind: 'fetched', cost, bind });
}

/** Regular files of size 0, and directories without entries. */
export function empty(): Filter {
  const hasNoEntries = probeFilter('no entries', Cost.contents, {
    kind: 'peek',
    operation: 'open',
    resultOf: ({ metadata, text }, row) => (metadata.error(row) ? undefined : text(row) === ''),
  });
  return renamed('empty', or(size(0), and(type('dir'), hasNoEntries)));
}

/** Links that resolve to nothing. */
export function broken(): Filter {
  const dangles = probeFilter('no target', Cost.target, {
    kind: 'stat',
    operation: 'stat',
    resultOf: ({ metadata }, row) =>
      metadata.has(row) ? false : isDangling(metadata.error(row)) || undefined,
  });
  return renamed('broken', and(type('link'), dangles));
}
