// The end of the pipeline under --exec and --exec-batch.

import type { Block } from '../model/block';
import type { Batch } from '../model/flow';
import type { TimeField } from '../model/metadata';
import type { Consumer } from '../print/output';
import type { CommandTemplate } from './command';
import { LaunchError } from './launcher';
import { argumentSize, spaceForArguments } from './limits';

const CANNOT_PASS_MESSAGE =
  'the portable engine cannot pass a name that is not UTF-8, so the command was not run for it';
/** Errors that are caused by the program, and so would repeat for every match. */
const PROGRAM_FAILURES = [
  'ENOENT',
  'EACCES',
  'ENOEXEC',
  'ENOTDIR',
  'ELOOP',
  'ENAMETOOLONG',
  'EPERM',
  'EINVAL',
];

/** Runs command lines or, under --dry-run, prints them. */
export interface Executor {
  readonly failures: number;
  start(words: readonly string[]): void | Promise<void>;
  reportError(message: string): void;
  idle?(): Promise<void>;
  stop?(): Promise<void>;
}

/** What to mind where a shell stands between us and the command. */
export interface ShellRules {
  /** What is left of the shell's line for a batch, if it has a limit of its own. */
  readonly space: number | undefined;
  sizeOf(word: string): number;
  /** Why the command must not run for this match, if it must not. */
  refusal(block: Block, index: number, timeField: TimeField): string | undefined;
}

interface RunnerOptions {
  readonly command: CommandTemplate;
  readonly timeField: TimeField;
  readonly executor: Executor;
  /** Whether a word would reach the command unchanged. */
  canPass(word: string): boolean;
  readonly shell?: ShellRules;
}

abstract class Runner implements Consumer {
  constructor(protected readonly options: RunnerOptions) {}

  get failures(): number {
    return this.options.executor.failures;
  }

  abstract take(batch: Batch): Promise<void>;

  async idle(): Promise<void> {
    await this.options.executor.idle?.();
  }

  async abort(): Promise<void> {
    await this.options.executor.stop?.();
  }

  protected checkPassable(words: readonly string[], block: Block, index: number): boolean {
    const { canPass, shell, timeField, executor } = this.options;
    const refusal = words.every(canPass)
      ? shell?.refusal(block, index, timeField)
      : CANNOT_PASS_MESSAGE;
    if (refusal) executor.reportError(`${block.path(index)}: ${refusal}`);
    return !refusal;
  }

  protected async start(
    words: readonly string[],
    runInHalves?: () => Promise<void>,
  ): Promise<void> {
    const { executor, command } = this.options;
    try {
      await executor.start(words);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      if (error.code === 'E2BIG' && runInHalves) return runInHalves();
      if (!command.hasFixedProgram || !PROGRAM_FAILURES.includes(error.code))
        return executor.reportError(error.message);
      await this.idle();
      throw error;
    }
  }
}

export class EachRunner extends Runner {
  async take(batch: Batch): Promise<void> {
    const { command, timeField } = this.options;
    for (const index of batch.indexes()) {
      const words = command.wordsFor(batch.block, index, timeField);
      if (this.checkPassable(words, batch.block, index)) await this.start(words);
    }
  }
}

export class BatchRunner extends Runner {
  private readonly maxBytes: number;
  private pending: string[] = [];
  private pendingBytes = 0;

  constructor(
    options: RunnerOptions,
    private readonly maxArguments: number,
  ) {
    super(options);
    this.maxBytes = options.shell?.space ?? spaceForArguments(options.command.wordsForBatch([]));
  }

  async take(batch: Batch): Promise<void> {
    const { command, timeField } = this.options;
    for (const index of batch.indexes()) {
      const word = command.argumentFor(batch.block, index, timeField);
      if (!this.checkPassable([word], batch.block, index)) continue;
      const size = this.options.shell?.sizeOf(word) ?? argumentSize(word);
      if (this.pendingBytes + size > this.maxBytes) await this.runPending();
      this.pendingBytes += size;
      if (this.pending.push(word) === this.maxArguments) await this.runPending();
    }
  }

  async finish(isComplete: boolean): Promise<void> {
    if (isComplete) await this.runPending();
  }

  private async runPending(): Promise<void> {
    const { pending } = this;
    this.pending = [];
    this.pendingBytes = 0;
    if (pending.length > 0) await this.run(pending);
  }

  /** The size limit is an estimate, so a batch that fails with E2BIG is split in two. */
  private run(words: readonly string[]): Promise<void> {
    const middle = words.length >> 1;
    const runInHalves = async (): Promise<void> => {
      await this.run(words.slice(0, middle));
      await this.run(words.slice(middle));
    };
    return this.start(
      this.options.command.wordsForBatch(words),
      middle > 0 ? runInHalves : undefined,
    );
  }
}
