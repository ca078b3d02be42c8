// The scan's steps other than filters and exclusions. They look up entry types, follow links, keep
// the scan out of directories such as mount points, and fetch the data that the output needs.

import { readTargets } from '../filter/probes';
import { sizes, targetModes } from '../model/columns';
import { ALL_TYPES, TypeCode, type TypeSet, typeOfMode } from '../model/entry';
import { loopError, ScanError } from '../model/errors';
import type { Flow } from '../model/flow';
import { BASIC_FIELDS, Field, fieldSet } from '../model/metadata';
import type { Task } from '../model/request';
import type { BlockState, Step } from '../model/step-interface';
import { STOP_AT_LINKS, STOP_AT_OTHER_DEVICES, STOP_EVERYWHERE } from '../model/stops';
import { isDangling } from '../system/errors';
import type { Ancestors } from './identity';

/** Looks up the types of entries with a stat, on file systems that list names without types. */
export const resolveUnknownTypes: Step = {
  label: 'look up unknown types',
  run: (state) =>
    state.block.mayHold(TypeCode.unknown)
      ? state.fetchMetadata(state.ofType(TypeCode.unknown))
      : undefined,
};

/** Gives each link the type and metadata of its target, unless the link dangles or forms a loop. */
export function followLinks(ancestors: Ancestors): Step {
  return {
    label: 'follow links',
    // Following a link may hang on a dead mount. So each directory that holds a link is read in a
    // separate job, where a hang cannot delay other directories.
    stops: () => STOP_AT_LINKS,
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
      if (!isDangling(errno)) state.reportFailure(index, 'stat', errno);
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

function* stopAtMountPoints(state: BlockState): Task {
  const { block } = state;
  const holes = state.holes();
  const unfetched = holes.filter((index) => !block.metadata?.has(index));
  const devices = new Map<number, number>();
  if (unfetched.length > 0) {
    // A stat, unlike an open, does not wake an automounter.
    const fields = BASIC_FIELDS | fieldSet(Field.device);
    const { metadata } = yield { ...state.request('device', unfetched), fields };
    for (const [row, index] of unfetched.entries()) {
      if (metadata.has(row)) devices.set(index, metadata.get(row, Field.device));
    }
    yield* state.fetchMetadata(unfetched.filter((index) => !devices.has(index)));
  }
  for (const index of holes) {
    const device = devices.get(index) ?? state.metadata.get(index, Field.device);
    if (device !== block.parent(index).identity?.device) state.doNotEnter(index);
  }
}

export const stayOnFileSystem: Step = {
  label: 'oneFileSystem',
  why: () => 'is on another file system (--one-file-system)',
  stops: () => STOP_AT_OTHER_DEVICES,
  run: (state) => (state.block.mayHaveHoles ? stopAtMountPoints(state) : undefined),
};

/**
 * A step that keeps the scan out of directories that match the filters. The directory reader works
 * ahead of this step, so `stops` must tell the reader to skip every directory that might match.
 */
export function pruneMatches(isWhole = false, stops: Step['stops'] = () => STOP_EVERYWHERE): Step {
  return {
    label: 'prune',
    why: () => `matches, and so is not entered (${isWhole ? '--whole' : '--prune'})`,
    stops,
    run(state) {
      if (!state.block.mayHaveHoles) return undefined;
      for (const index of state.matches ?? state.kept) {
        if (state.block.isHole(index)) state.doNotEnter(index);
      }
      return undefined;
    },
  };
}

function matchesOf({ block, kept, matches = kept }: BlockState, types: TypeSet): readonly number[] {
  return block.ofTypes(types, matches);
}

/**
 * A step that fetches metadata for each match whose file type is in `types`. If a stat gives a
 * different type than the directory listing gave, `filters` is applied again.
 */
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

/**
 * A step that copies each match's size from its metadata into the `sizes` column. The metadata must
 * already have been fetched. Under --whole, a later stage replaces each directory's size with the
 * total size of its contents.
 */
export function noteSizes(diskUsage: boolean): Step {
  return {
    label: 'note the sizes of results',
    run(state) {
      const { block } = state;
      for (const index of matchesOf(state, diskUsage ? ALL_TYPES : 1 << TypeCode.file))
        if (block.metadata?.has(index))
          sizes.set(block, index, block.metadata.size(index, diskUsage));
      return undefined;
    },
  };
}

export const fetchTargets: Step = {
  label: 'read the targets of links',
  run: (state) =>
    state.block.mayHold(TypeCode.link)
      ? readTargets(state, matchesOf(state, 1 << TypeCode.link))
      : undefined,
};

function* statTargets(state: BlockState): Task {
  const links = matchesOf(state, 1 << TypeCode.link);
  if (links.length === 0) return;
  const { metadata } = yield state.request('stat', links);
  // As in ls, a link's target that cannot be reached counts as missing, and is not an error.
  for (const [row, index] of links.entries())
    targetModes.set(state.block, index, metadata.has(row) ? metadata.get(row, Field.mode) : 0);
}

export const fetchTargetModes: Step = {
  label: 'look up what links lead to',
  // A stat of a link's target may hang on a dead mount. So each directory that holds a link is read
  // in a separate job, where a hang cannot delay other directories.
  stops: () => STOP_AT_LINKS,
  run: (state) => (state.block.mayHold(TypeCode.link) ? statTargets(state) : undefined),
};

export const warnOfMissingBirth: Step = {
  label: 'warn of a missing birth time',
  run(state) {
    const { block, isListable } = state;
    const { metadata } = block;
    const index = state.kept.find(
      (each) =>
        metadata?.has(each) &&
        Number.isNaN(metadata.get(each, Field.born)) &&
        isListable?.(each) !== false,
    );
    if (index === undefined) return undefined;
    const reason = 'the file system keeps no birth time for this, and maybe for others';
    state.report(
      index,
      new ScanError({
        path: block.path(index),
        depth: block.depth(index),
        operation: 'time',
        code: 'ENOTSUP',
        reason,
      }),
    );
    return undefined;
  },
};

/** Passes on the first warning about a missing birth time, and drops the later warnings. */
export function* dropRepeatedBirthWarnings(flow: Flow): Flow {
  let warnings = 0;
  for (const item of flow) {
    if (!(item instanceof ScanError && item.operation === 'time' && warnings++ > 0)) yield item;
  }
}
