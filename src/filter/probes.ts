// Filters that must look past the entry itself: into a directory, or along a link.

import type { Block } from '../model/block';
import type { FileRequest, FileResponse, Task } from '../model/request';
import type { BlockState } from '../model/step';
import { isDangling, isVanished } from '../system/errors';
import { and, Cost, Filter, or, type Predicate, renamed } from './filter';
import { size, type } from './metadata';

interface Probe {
  readonly kind: FileRequest['kind'];
  readonly operation: 'open' | 'stat';
  /** Undefined for a failure. */
  verdict(response: FileResponse, row: number): boolean | undefined;
}

function probeFilter(name: string, cost: number, { kind, operation, verdict }: Probe): Filter {
  const bind = (): Predicate => {
    const verdicts = new WeakMap<Block, Map<number, boolean | undefined>>();
    function* fetch(state: BlockState, indexes: readonly number[]): Task {
      const response = yield state.request(kind, indexes);
      const known = new Map(indexes.map((index, row) => [index, verdict(response, row)]));
      verdicts.set(state.block, known);
      for (const [row, index] of indexes.entries()) {
        const errno = response.metadata.error(row);
        if (known.get(index) === undefined && !isVanished(errno))
          state.reportFailure(index, operation, errno);
      }
    }
    return { fetch, check: (block, index) => verdicts.get(block)?.get(index) };
  };
  return new Filter(name, { kind: 'fetched', cost, bind });
}

/** Regular files of size 0, and directories without entries. */
export function empty(): Filter {
  const hasNoEntries = probeFilter('no entries', Cost.contents, {
    kind: 'peek',
    operation: 'open',
    verdict: ({ metadata, text }, row) => (metadata.error(row) ? undefined : text(row) === ''),
  });
  return renamed('empty', or(size(0), and(type('dir'), hasNoEntries)));
}

/** Links that resolve to nothing. */
export function broken(): Filter {
  const dangles = probeFilter('no target', Cost.target, {
    kind: 'stat',
    operation: 'stat',
    verdict: ({ metadata }, row) =>
      metadata.has(row) ? false : isDangling(metadata.error(row)) || undefined,
  });
  return renamed('broken', and(type('link'), dangles));
}
