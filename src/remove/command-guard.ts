// Puts the guard before -x and -X. A command may do anything with a file, so no experiment is made for it.
import type { EntryRef } from '../model/block';
import { Batch } from '../model/flow';
import type { Needs } from '../model/needs';
import type { Consumer } from '../print/output';
import type { RemovalContext } from './context';
import { Guard, mayBeItself } from './guard';

const UNPROVEN =
  'a mount may show one file under two paths; only --delete and --move-to can prove that a copy there is a copy';

export class CommandGuard implements Consumer {
  private readonly guard: Guard;
  private refusals = 0;
  private hasWarned = false;

  constructor(
    search: RemovalContext,
    private readonly runner: Consumer,
    private readonly report: (message: string) => void,
    private readonly warn: (message: string) => void,
  ) {
    this.guard = new Guard(search);
  }

  get needs(): Needs | undefined {
    return this.runner.needs;
  }

  get failures(): number {
    return (this.runner.failures ?? 0) + this.refusals;
  }

  get hasQuit(): boolean {
    return this.runner.hasQuit ?? false;
  }

  async take(batch: Batch): Promise<void> {
    const { block } = batch;
    for (const index of batch.indexes()) {
      if (this.hasQuit) return;
      const isCleared =
        !this.guard.appliesIn(block.parent(index)) || (await this.clears({ block, index }));
      if (isCleared) await this.runner.take(new Batch(block, [index]));
    }
  }

  async finish(isComplete: boolean): Promise<void> {
    await this.runner.finish?.(isComplete);
  }

  async idle(): Promise<void> {
    await this.runner.idle?.();
  }

  private async clears(file: EntryRef): Promise<boolean> {
    const found = await this.guard.inspect(file);
    if (found === 'gone') return false;
    const witnesses = 'witnesses' in found ? found.witnesses : [];
    const suspect = witnesses.find(({ looksAlike }) => looksAlike);
    const objection =
      'objection' in found ? found.objection : suspect && mayBeItself(suspect.shown);
    if (objection) {
      await this.idle();
      this.refusals++;
      this.report(`no command for ${file.block.path(file.index)}: ${objection}`);
      return false;
    }
    if (witnesses.length > 0 && !this.hasWarned) {
      this.hasWarned = true;
      this.warn(`${file.block.path(file.index)}: ${UNPROVEN}`);
    }
    this.guard.noteAction(file);
    return true;
  }
}
