// The stage that chooses the original in each group of equal files. The original is kept, and the
// other files are extra copies.
import type { Candidate } from '../content/comparison';
import { findEqualFiles } from '../content/duplicates';
import { FileVersions, sizeOf } from '../content/versions';
import type { Block, EntryRef } from '../model/block';
import { originals } from '../model/columns';
import { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { awaited, type Pausing } from '../system/event-loop';
import type { ByteString } from '../system/text';
import type { RemovalContext } from './context';
import { Relations } from './relations';
import { adviceOnLeftover } from './temporary-names';

/** The marks that file managers and browsers add to a copy's name, such as `Copy of ` or ` (1)`. */
const COPY_MARKS =
  /^Copy (?:\(\d+\) )?of |(?: - Copy(?: \(\d+\))?| copy(?: \d+)?| \((?:\w+ )?copy(?: \d+)?\)| ?\(\d+\)|-\d+)(?=\.|$)/gi;

/** Limits how many variants of a name are tried, in case the name has many marks like ` (1)`. */
const MAX_PLAINER_NAMES = 64;

/**
 * Returns the names that result from removing one or more marks such as `Copy of ` or ` (1)` from
 * `name`. The names with the fewest marks left come last.
 */
function plainerNames(name: ByteString): ByteString[] {
  const names = new Set([name]);
  for (const each of names) {
    if (names.size > MAX_PLAINER_NAMES) break;
    for (const { 0: mark, index } of each.matchAll(COPY_MARKS))
      names.add(each.slice(0, index) + each.slice(index + mark.length));
  }
  return [...names].slice(1);
}

/**
 * Chooses which file of a group of equal files is kept. The first file is chosen, unless its name
 * marks it as a copy of another group member in the same directory. For example, `a.jpg` is
 * preferred to `a (1).jpg`.
 */
function withoutCopyMark(group: readonly Candidate[], roots: RemovalContext['roots']): Candidate {
  const [first] = group;
  const names = plainerNames(first.block.rawName(first.index));
  if (names.length === 0) return first;
  const directoryOf = ({ block, index }: EntryRef): unknown =>
    roots.realDirectory(block.parent(index)) ?? block.parent(index);
  const rank = (file: EntryRef): number => {
    const position = names.indexOf(file.block.rawName(file.index));
    return position >= 0 && directoryOf(file) === directoryOf(first) ? position : -1;
  };
  return group.reduce((best, file) => (rank(file) > rank(best) ? file : best));
}

/**
 * Skips, with a warning, each file that an interrupted run left under a temporary name. Such a file
 * may be the only copy of its contents.
 */
function* withoutLeftovers(flow: Flow): Flow {
  for (const item of flow) {
    if (!(item instanceof Batch) || item.block.joinedNames()?.includes('.tsfind-') === false) {
      yield item;
      continue;
    }
    const { block } = item;
    for (const index of item.indexes()) {
      const reason = adviceOnLeftover(block.rawName(index));
      const details = { path: block.path(index), depth: block.depth(index), code: 'EBUSY' };
      yield reason
        ? new ScanError({ ...details, operation: 'skip', reason })
        : new Batch(block, [index]);
    }
  }
}

class Chooser {
  private readonly versions = new FileVersions();
  private readonly relations: Relations;
  private readonly keptBlocks = new WeakSet<Block>();
  private readonly findsExtra: boolean;

  constructor(private readonly search: RemovalContext) {
    this.relations = new Relations(search.roots, this.versions);
    this.findsExtra = search.options.copies === 'extra';
  }

  *run(keptFlow: Flow | undefined, ownFlow: Flow): Flow {
    const { findsExtra, versions } = this;
    const { requester, progress, options } = this.search;
    const all = this.keptFirst(keptFlow, ownFlow);
    const files = yield* findEqualFiles(findsExtra ? withoutLeftovers(all) : all, {
      requester,
      versions,
      progress: progress.copies,
      mayBeWanted: (file) => !findsExtra || !this.isKept(file),
    });

    const firsts = yield* this.markCopies(files);
    const extra = files.filter(
      (file) => originals.has(file.block, file.index) && !this.isKept(file),
    );
    progress.copies.extra = {
      count: extra.length,
      bytes: extra.reduce((sum, file) => sum + sizeOf(file), 0),
    };
    if (findsExtra) {
      for (const { block, index } of extra) yield new Batch(block, [index]);
      return;
    }
    for (const first of firsts.slice(0, options.limit))
      for (let file: Candidate | undefined = first; file; file = file.next)
        if (file === first || originals.has(file.block, file.index))
          yield new Batch(file.block, [file.index]);
  }

  private isKept({ block }: EntryRef): boolean {
    return this.keptBlocks.has(block);
  }

  private *keptFirst(keptFlow: Flow | undefined, ownFlow: Flow): Flow {
    for (const item of keptFlow ?? []) {
      if (item instanceof Batch) {
        this.keptBlocks.add(item.block);
        this.search.keptFiles.push(item);
      }
      yield item;
    }
    yield* ownFlow;
  }

  /**
   * Records the original of each duplicate file in `originals`. Returns the first file of each
   * group of equal files, leaving out groups with no duplicate. A file that is merely the original
   * reached by another path does not count as a duplicate.
   */
  private *markCopies(files: readonly Candidate[]): Pausing<never, Candidate[]> {
    const { relations, search } = this;
    const firsts: Candidate[] = [];
    for (const first of files) {
      if (!first.next || first.key !== undefined) continue;
      const group: Candidate[] = [];
      for (let file: Candidate | undefined = first; file; file = file.next) {
        file.key = 'grouped';
        group.push(file);
      }
      const mindsMarks = this.findsExtra && search.options.sort === undefined;
      const original = mindsMarks ? withoutCopyMark(group, search.roots) : first;
      for (const file of group) {
        if (file === original) continue;
        const isOriginal =
          !relations.areSurelyDistinct(file, original) &&
          (yield* awaited(relations.between(file, original))) === 'same';
        if (isOriginal) continue;
        originals.set(file.block, file.index, original);
        if (firsts.at(-1) !== first) firsts.push(first);
      }
    }
    return firsts;
  }
}

/**
 * Narrows the results in `flow` to groups of identical files, or to the extra copies in those
 * groups. `keptFlow` yields the files that --keep protects. Every result must have the metadata in
 * FILE_FIELDS. When whole groups are listed, the `limit` option counts groups, not files.
 */
export function selectCopies(search: RemovalContext, keptFlow: Flow | undefined, flow: Flow): Flow {
  return new Chooser(search).run(keptFlow, flow);
}
