// Under --empty, a directory that the run has emptied is removed too. The search did not list it, since
// it still held something then.
import { type LateEvaluator, lateEvaluatorOf, type Outcome } from '../filter/late';
import type { FilterPlan } from '../filter/step';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import { Batch } from '../model/flow';
import type { Task } from '../model/request';
import { BlockState, type Step } from '../model/step';
import type { ByteString } from '../system/text';

/**
 * A step that counts the entries of each directory, and notes the directories that would match if
 * they were empty. That is decided as they are found, since a removal changes a directory's times.
 */
export class EmptiedDirectories implements Step {
  readonly label = 'note the directories that would match once emptied';
  private readonly entryCounts = new WeakMap<Directory, number>();
  /** By parent and name. */
  private readonly candidates = new WeakMap<Directory, Map<ByteString, Batch>>();
  private readonly evaluateLate: LateEvaluator;

  /** The plan is that of the search's filters, with `assumeEmpty`. */
  constructor(private readonly ifEmpty: FilterPlan) {
    this.evaluateLate = lateEvaluatorOf(ifEmpty.node);
  }

  *run({ block, fields, kept, matches = kept }: BlockState): Task {
    this.countEntries(block);
    // The errors of this trial are dropped. They only keep a directory from being removed.
    const trial = new BlockState(block, fields);
    trial.kept = block.ofTypes(1 << TypeCode.dir, matches);
    yield* this.ifEmpty.run(trial) ?? [];
    // With its metadata, a late predicate has its placeholders.
    if (this.ifEmpty.lateFields) yield* trial.fetchMetadata(trial.matches ?? []);
    for (const index of trial.matches ?? []) {
      const names = this.candidates.get(block.parent(index)) ?? new Map<ByteString, Batch>();
      this.candidates.set(block.parent(index), names);
      names.set(block.rawName(index), new Batch(block, [index]));
    }
  }

  /** The directory's own entry, if it had just `removed` entries and may now match. */
  entryIfEmptied(directory: Directory, removed: number): Batch | undefined {
    if (removed !== this.entryCounts.get(directory)) return undefined;
    return this.candidates.get(directory.parent as Directory)?.get(directory.name);
  }

  /** Runs the late predicates on an entry from `entryIfEmptied`. */
  async evaluate({ block, selection }: Batch): Promise<Outcome> {
    return this.evaluateLate(block, selection[0]);
  }

  /** Excluded entries count too. */
  private countEntries(block: Block): void {
    const byRow = new Uint32Array(block.directoryCount);
    for (let index = 0; index < block.count; index++) byRow[block.parentRow(index)]++;
    for (const [row, count] of byRow.entries()) {
      const directory = block.directory(row);
      this.entryCounts.set(directory, (this.entryCounts.get(directory) ?? 0) + count);
    }
  }
}
