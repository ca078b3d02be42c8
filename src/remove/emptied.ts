// With --empty, a directory is also removed if it becomes empty when its contents are removed. Such
// a directory is not among the search's results, because it still had entries when it was scanned.

import type { FilterPlan } from '../filter/apply-filter';
import { MAX_COST_IN_SCANNER } from '../filter/filter';
import { type Evaluator, evaluatorOf, YES } from '../filter/planner';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import { Batch } from '../model/flow';
import type { Task } from '../model/request';
import { BlockState, type Step } from '../model/step-interface';
import type { ByteString } from '../system/text';

interface Notes {
  /**
   * How many entries the directory holds, including excluded entries. Undefined if the scan did not
   * enter it.
   */
  entries?: number;
  /** The directory's own entry. Set only if the directory would match the filters once empty. */
  candidate?: Batch;
}

/**
 * A scan step that records which directories would match the filters if those directories were
 * empty. Each directory is tested as soon as the scan finds it, since removing its contents changes
 * its timestamps. If a filter would have to run a command to decide, the directory is not recorded:
 * the command would see the directory while it still has contents.
 */
export class EmptiedDirectories implements Step {
  readonly label = 'note the directories that would match once emptied';
  /** What the scan has learned about each directory, keyed by parent directory and then by name. */
  private readonly notes = new WeakMap<Directory, Map<ByteString, Notes>>();
  private readonly evaluate: Evaluator;

  /** `ifEmpty` is a version of the search's filters that treats every directory as empty. */
  constructor(private readonly ifEmpty: FilterPlan) {
    this.evaluate = evaluatorOf(ifEmpty.node, MAX_COST_IN_SCANNER);
  }

  *run({ block, fields, kept, matches = kept }: BlockState): Task {
    this.countEntries(block);
    // Run the filters on a throwaway `BlockState`, so that their errors are not reported. If a
    // filter fails with an error on a directory, that directory is simply not removed.
    const trial = new BlockState(block, fields);
    trial.kept = block.ofTypes(1 << TypeCode.dir, matches);
    yield* this.ifEmpty.run(trial) ?? [];
    for (const index of trial.matches ?? []) {
      if (this.evaluate(block, index) !== YES) continue;
      this.notesOn(block.parent(index), block.rawName(index)).candidate = new Batch(block, [index]);
    }
  }

  /**
   * Whether a directory is now empty, given the number of its entries that were removed. Undefined
   * if the scan did not enter the directory.
   */
  isEmptied(parent: Directory, name: ByteString, removed: number): boolean | undefined {
    const { entries } = this.notesOn(parent, name);
    return entries === undefined ? undefined : entries === removed;
  }

  candidate(parent: Directory, name: ByteString): Batch | undefined {
    return this.notesOn(parent, name).candidate;
  }

  private notesOn(parent: Directory, name: ByteString): Notes {
    const byName = this.notes.get(parent) ?? new Map<ByteString, Notes>();
    const notes = byName.get(name) ?? {};
    this.notes.set(parent, byName.set(name, notes));
    return notes;
  }

  private countEntries(block: Block): void {
    const byRow = new Uint32Array(block.directoryCount);
    for (let index = 0; index < block.count; index++) byRow[block.parentRow(index)]++;
    for (const [row, count] of byRow.entries()) {
      const { parent, name } = block.directory(row);
      const notes = parent && this.notesOn(parent, name);
      if (notes) notes.entries = (notes.entries ?? 0) + count;
    }
  }
}
