// Steps that fetch what a later stage will want to know about the results.

import type { BlockState, Step } from '../core/block-state';
import { TypeCode, type TypeSet } from '../core/entry-type';
import { meansVanished } from '../core/errors';
import type { Task } from '../core/request';

function matchesOf({ block, kept, matches = kept }: BlockState, types: TypeSet): readonly number[] {
  return block.ofTypes(types, matches);
}

/** `filters` are run again if a stat shows that an entry is not of the type by which it passed. */
export function fetchMetadataOf(types: TypeSet, filters: Step | undefined): Step {
  function* fetch(state: BlockState): Task {
    const { block } = state;
    const wanted = matchesOf(state, types).filter((index) => !block.metadata?.has(index));
    const typesBefore = wanted.map((index) => block.type(index));
    yield* state.fetchMetadata(wanted);
    if (wanted.some((index, at) => block.type(index) !== typesBefore[at]))
      yield* filters?.run(state) ?? [];
  }
  return { label: 'fetch metadata for results', run: fetch };
}

function* readLinks(state: BlockState): Task {
  const links = matchesOf(state, 1 << TypeCode.link);
  if (links.length === 0) return;
  const { metadata, text } = yield state.request('readLink', links);
  state.block.targets = new Map();
  for (const [row, index] of links.entries()) {
    const errno = metadata.error(row);
    if (errno === 0) state.block.targets.set(index, text(row));
    else if (!meansVanished(errno)) state.reportFailure(index, 'read', errno);
  }
}

export const fetchTargets: Step = {
  label: 'read the targets of links',
  run: (state) => (state.block.mayHold(TypeCode.link) ? readLinks(state) : undefined),
};
