// The stage that narrows the results to files with equal contents.
import type { Block, EntryRef } from '../model/block';
import { originals } from '../model/columns';
import { TypeCode } from '../model/entry';
import type { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { FILE_FIELDS, Field } from '../model/metadata';
import type { Requester } from '../read/requester';
import { awaited, type Pausing } from '../system/event-loop';
import { byPosition, type Candidate, Comparison, type ReadProgress } from './comparison';
import { FileVersions, sizeOf } from './versions';

/** `groups` gives each group's files together. `extra` gives all but the first of each, in the search's order. */
export type Copies = 'groups' | 'extra';

export interface CopyProgress extends ReadProgress {
  /** When the reading began, in milliseconds. Undefined until the scan has ended. */
  startTime: number | undefined;
  /** Set when the reading has ended. */
  extra: { count: number; bytes: number } | undefined;
}

/** Passes on all but the results. Returns the files that share their size, in order and in groups. */
function* groupBySize(
  flow: Flow,
  versions: FileVersions,
): Pausing<ScanError, { files: Candidate[]; groups: Candidate[][] }> {
  const all: Candidate[] = [];
  const bySize = new Map<number, Candidate[]>();
  for (const item of flow) {
    if (!(item instanceof Batch)) {
      yield item;
      continue;
    }
    const { block } = item;
    for (const index of block.ofTypes(1 << TypeCode.file, item.indexes())) {
      const size = block.metadata?.has(index) ? block.metadata.get(index, Field.size) : 0;
      if (size === 0 || !versions.isFirstPath(block, index)) continue;
      const file = { block, index, position: all.length, key: undefined, next: undefined };
      all.push(file);
      const group = bySize.get(size);
      if (group) group.push(file);
      else bySize.set(size, [file]);
    }
  }
  return {
    files: all.filter((file) => bySize.get(sizeOf(file))?.length !== 1),
    groups: [...bySize.values()].filter((group) => group.length > 1),
  };
}

function isExtra({ block, index }: EntryRef): boolean {
  return originals.has(block, index);
}

/** Fills `originals`. */
function markExtraCopies(files: readonly Candidate[]): CopyProgress['extra'] {
  const extra = { count: 0, bytes: 0 };
  for (const first of files) {
    for (let copy = isExtra(first) ? undefined : first.next; copy; copy = copy.next) {
      originals.set(copy.block, copy.index, first);
      extra.count++;
      extra.bytes += sizeOf(copy);
    }
  }
  return extra;
}

function* groupsIn(files: readonly Candidate[], limit = Number.POSITIVE_INFINITY): Flow {
  let count = 0;
  for (const first of files) {
    if (!first.next || isExtra(first)) continue;
    if (count++ === limit) return;
    for (let file: Candidate | undefined = first; file; file = file.next)
      yield new Batch(file.block, [file.index]);
  }
}

/**
 * Results must have FILE_FIELDS. Each file but the first of its group gets its entry in `originals`.
 * Under `groups`, the limit counts groups.
 */
export function* findCopies(
  flow: Flow,
  copies: Copies,
  limit: number | undefined,
  requester: Requester,
  progress: CopyProgress,
): Flow {
  const versions = new FileVersions();
  const { files, groups } = yield* groupBySize(flow, versions);
  const comparison = new Comparison(requester, versions, progress);
  progress.startTime = Date.now();
  try {
    yield* awaited(comparison.run(files, groups));
  } finally {
    comparison.isCancelled = true;
  }

  progress.extra = markExtraCopies(files);
  for (const { error } of comparison.failures.sort(byPosition)) yield error;
  if (copies === 'groups') yield* groupsIn(files, limit);
  else for (const file of files) if (isExtra(file)) yield new Batch(file.block, [file.index]);
}

/** Makes the function that says why an extra copy must not be removed now, if it must not. */
export function copyGuard(
  requester: Requester,
): (block: Block, index: number) => Promise<string | undefined> {
  const versions = new FileVersions();
  const isUnchanged = async (file: EntryRef): Promise<boolean> => {
    const { metadata } = await requester.request(file.block, [file.index], {
      kind: 'lstat',
      fields: FILE_FIELDS,
    });
    return versions.isUnchanged(file, metadata, 0);
  };
  return async (block, index) => {
    const original = originals.get(block, index) as EntryRef;
    const kept = original.block.path(original.index);
    if (versions.mayBeOneFile({ block, index }, original))
      return `it may be ${kept} itself, by another path`;
    const [isCopyAsRead, isOriginalAsRead] = await Promise.all(
      [{ block, index }, original].map(isUnchanged),
    );
    if (!isOriginalAsRead) return `${kept} has changed or gone since they were compared`;
    return isCopyAsRead ? undefined : `it has changed or gone since it was compared with ${kept}`;
  };
}
