// Filters that must look past the entry itself: into a directory, or along a link.

import type { Block } from '../core/block';
import type { BlockState } from '../core/block-state';
import { meansDangling, meansVanished } from '../core/errors';
import type { FileRequest, FileResponse, Task } from '../core/request';
import { Filter, Need, renamed, type Test } from './filter';
import { and, or } from './logic';
import { size } from './metadata';
import { type } from './type';

interface Probe {
  readonly kind: FileRequest['kind'];
  readonly operation: 'open' | 'stat';
  /** Undefined for a failure. */
  verdict(answer: FileResponse, row: number): boolean | undefined;
}

function probeFilter(name: string, need: number, { kind, operation, verdict }: Probe): Filter {
  const bind = (): Test => {
    const verdicts = new WeakMap<Block, Map<number, boolean | undefined>>();
    function* fetch(state: BlockState, indexes: readonly number[]): Task {
      const answer = yield state.request(kind, indexes);
      const known = new Map(indexes.map((index, row) => [index, verdict(answer, row)]));
      verdicts.set(state.block, known);
      for (const [row, index] of indexes.entries()) {
        const errno = answer.metadata.error(row);
        if (known.get(index) === undefined && !meansVanished(errno))
          state.reportFailure(index, operation, errno);
      }
    }
    return { fetch, check: (block, index) => verdicts.get(block)?.get(index) };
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
