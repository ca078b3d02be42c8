// The steps that find out what each entry is, before any other step looks at its type.
import type { BlockState, Step } from '../core/block-state';
import { TypeCode, typeOfMode } from '../core/entry-type';
import { loopError, meansDangling } from '../core/errors';
import { Field } from '../core/metadata';
import type { Task } from '../core/request';
import { STOP_WHERE_LINKS_ARE } from '../core/stops';
import type { Ancestors } from './identity';

/** For file systems that list names without types. */
export const resolveUnknownTypes: Step = {
  label: 'look up unknown types',
  run: (state) =>
    state.block.mayHold(TypeCode.unknown)
      ? state.fetchMetadata(state.ofType(TypeCode.unknown))
      : undefined,
};

/** Gives each link the type and metadata of its target, unless it dangles or closes a loop. */
export function followLinks(ancestors: Ancestors): Step {
  return {
    label: 'follow links',
    // A link may lead to a mount that hangs, which must hold up no other directory.
    stops: () => STOP_WHERE_LINKS_ARE,
    run: (state) =>
      state.block.mayHold(TypeCode.link) ? resolveLinks(state, ancestors) : undefined,
  };
}

function* resolveLinks(state: BlockState, ancestors: Ancestors): Task {
  const { block } = state;
  const links = state.ofType(TypeCode.link);
  if (links.length === 0) return;
  const { metadata: targets } = yield state.request('stat', links);

  for (const [row, index] of links.entries()) {
    const errno = targets.error(row);
    if (errno) {
      if (!meansDangling(errno)) state.reportFailure(index, 'stat', errno);
      continue;
    }
    const type = typeOfMode(targets.get(row, Field.mode));
    const ancestor =
      type === TypeCode.dir &&
      ancestors.find(targets.identity(row), block.parent(index), block.rawName(index));
    if (ancestor) {
      state.report(index, loopError(block.path(index), block.depth(index), ancestor.path));
    } else {
      block.setType(index, type);
      block.followed ??= new Set();
      block.followed.add(index);
      state.metadata.copyRow(index, targets, row);
    }
  }
}
