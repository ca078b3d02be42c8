// Applies the safety checks of guard.ts to each file before -x or -X runs a command on the file.
// Unlike --delete, -x and -X never test a file by renaming it (see proof.ts), because there is no
// telling what the command will do with the file.
import type { EntryRef } from '../model/block';
import { Batch } from '../model/flow';
import type { Needs } from '../model/needs';
import type { Consumer } from '../print/output';
import type { RemovalContext } from './context';
import { type Finding, Guard, mayBeItself } from './guard';

const UNPROVEN =
  'a mount may show one file under two paths; only --delete and --move-to can prove that a copy there is a copy';

interface CommandGuardOptions {
  /**
   * How many files are checked at once. The number is above 1 only for --exec-batch, where files
   * wait for a batch anyway.
   */
  readonly checksAtOnce: number;
  report(message: string): void;
  warn(message: string): void;
}

export class CommandGuard implements Consumer {
  private readonly guard: Guard;
  private readonly waiting: EntryRef[] = [];
  private refusals = 0;
  private hasWarned = false;

  constructor(
    search: RemovalContext,
    private readonly runner: Consumer,
    private readonly options: CommandGuardOptions,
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
    for (const index of batch.indexes())
      if (this.waiting.push({ block: batch.block, index }) >= this.options.checksAtOnce)
        await this.release();
  }

  async finish(isComplete: boolean): Promise<void> {
    if (isComplete) await this.release();
    await this.runner.finish?.(isComplete);
  }

  async idle(): Promise<void> {
    await this.runner.idle?.();
  }

  private async release(): Promise<void> {
    const { guard } = this;
    const files = this.waiting.splice(0);
    const findings = await Promise.all(
      files.map((file) =>
        guard.appliesIn(file.block.parent(file.index)) ? guard.inspect(file) : { witnesses: [] },
      ),
    );
    for (const [at, file] of files.entries())
      if (!this.hasQuit && (await this.clears(file, findings[at])))
        await this.runner.take(new Batch(file.block, [file.index]));
  }

  private async clears(file: EntryRef, found: Finding): Promise<boolean> {
    if (found === 'gone') return false;
    const witnesses = 'witnesses' in found ? found.witnesses : [];
    const suspect = witnesses.find(({ looksAlike }) => looksAlike);
    const objection =
      'objection' in found ? found.objection : suspect && mayBeItself(suspect.shown);
    if (objection) {
      await this.idle();
      this.refusals++;
      this.options.report(`no command for ${file.block.path(file.index)}: ${objection}`);
      return false;
    }
    if (witnesses.length > 0 && !this.hasWarned) {
      this.hasWarned = true;
      this.options.warn(`${file.block.path(file.index)}: ${UNPROVEN}`);
    }
    this.guard.noteAction(file);
    return true;
  }
}
