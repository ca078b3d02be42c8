// Finds the files with equal contents. src/remove/originals.ts chooses which file of each group is
// kept.
import type { EntryRef } from '../model/block';
import { TypeCode } from '../model/entry';
import type { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { Field } from '../model/metadata';
import type { Requester } from '../read/requester';
import { awaited, type Pausing } from '../system/event-loop';
import { byPosition, type Candidate, Comparison, type ReadProgress } from './comparison';
import { type FileVersions, sizeOf } from './versions';

/**
 * What a search for duplicates lists. `groups` lists all the equal files, group by group. `extra`
 * leaves out the one file of each group that is kept, and lists the rest in the search's order.
 */
export type Copies = 'groups' | 'extra';

export interface CopyProgress extends ReadProgress {
  /**
   * When the comparison of contents began, in milliseconds since 1970. Undefined until the scan has
   * ended.
   */
  startTime: number | undefined;
  /** The number and total size of the extra copies. Undefined until the comparison has ended. */
  extra: { count: number; bytes: number } | undefined;
}

interface GroupingOptions {
  readonly requester: Requester;
  readonly versions: FileVersions;
  readonly progress: CopyProgress;
  /**
   * Lets the caller skip a group of equal-sized files before their contents are compared. Called
   * with the last file of each group. Returning false skips the whole group.
   */
  mayBeWanted(file: EntryRef): boolean;
}

/**
 * Collects the files that share their size with another file. Returns those files twice: in the
 * search's order, and grouped by size. Errors and promises from the scan are yielded unchanged.
 */
function* groupBySize(
  flow: Flow,
  { versions, mayBeWanted }: GroupingOptions,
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
  for (const [size, group] of bySize)
    if (group.length === 1 || !mayBeWanted(group[group.length - 1])) bySize.delete(size);
  return { files: all.filter((file) => bySize.has(sizeOf(file))), groups: [...bySize.values()] };
}

/**
 * Finds the search results that have equal contents. Each result must have the metadata fields in
 * FILE_FIELDS. The generator yields only errors and promises, and the caller must await each
 * promise. The generator returns the compared files in the search's order. Each file's `next`
 * points to the next file with the same contents.
 */
export function* findEqualFiles(
  flow: Flow,
  options: GroupingOptions,
): Pausing<ScanError, Candidate[]> {
  const { requester, versions, progress } = options;
  const { files, groups } = yield* groupBySize(flow, options);
  const comparison = new Comparison(requester, versions, progress);
  progress.startTime = Date.now();
  try {
    yield* awaited(comparison.run(files, groups));
  } finally {
    comparison.isCancelled = true;
  }
  for (const { error } of comparison.failures.sort(byPosition)) yield error;
  return files;
}
