// Under --empty, a directory that the run has emptied is removed too. The search did not list it, since
// it still held something then.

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
  /** How many entries it holds, excluded ones too. Undefined unless it was entered. */
  entries?: number;
  /** Its own entry, if that would match once it was empty. */
  candidate?: Batch;
}

/**
 * A step that takes notes on each directory as it is found, since a removal changes its times. A
 * directory that only a command could decide is no candidate: the command would see it still full.
 */
export class EmptiedDirectories implements Step {
  readonly label = 'note the directories that would match once emptied';
  /** By parent and name. */
  private readonly notes = new WeakMap<Directory, Map<ByteString, Notes>>();
  private readonly evaluate: Evaluator;

  /** The plan is that of the search's filters, with `assumeEmpty`. */
  constructor(private readonly ifEmpty: FilterPlan) {
    this.evaluate = evaluatorOf(ifEmpty.node, MAX_COST_IN_SCANNER);
  }

  *run({ block, fields, kept, matches = kept }: BlockState): Task {
    this.countEntries(block);
    // The errors of this trial are dropped. They only keep a directory from being removed.
    const trial = new BlockState(block, fields);
    trial.kept = block.ofTypes(1 << TypeCode.dir, matches);
    yield* this.ifEmpty.run(trial) ?? [];
    for (const index of trial.matches ?? []) {
      if (this.evaluate(block, index) !== YES) continue;
      this.notesOn(block.parent(index), block.rawName(index)).candidate = new Batch(block, [index]);
    }
  }

  /** Whether a directory is empty after this many removals. Undefined if it was not entered. */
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
