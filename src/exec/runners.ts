// The end of the pipeline under --exec and --exec-batch.

import type { Batch } from '../model/flow';
import type { TimeField } from '../model/metadata';
import type { Consumer } from '../print/output';
import type { CommandTemplate } from './command';
import { LaunchError } from './launcher';
import { costOf, roomBeside } from './limits';

/** Where command lines go: to be run, or only to be shown. */
export interface Executor {
  readonly failures: number;
  start(words: readonly string[]): void | Promise<void>;
  reportError(message: string): void;
  idle?(): Promise<void>;
  stop?(): Promise<void>;
}

export interface RunnerOptions {
  readonly command: CommandTemplate;
  readonly timeField: TimeField;
  readonly executor: Executor;
  /** Whether a word would reach the command unchanged. */
  canPass(word: string): boolean;
}

const MANGLED =
  'the portable engine cannot pass a name that is not UTF-8, so the command was not run for it';
/** Failures that lie with the program, and so would be the same for every match. */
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

abstract class Runner implements Consumer {
  constructor(protected readonly options: RunnerOptions) {}

  get failures(): number {
    return this.options.executor.failures;
  }

  abstract take(batch: Batch): Promise<void>;

  async idle(): Promise<void> {
    await this.options.executor.idle?.();
  }

  async abandon(): Promise<void> {
    await this.options.executor.stop?.();
  }

  protected mayPass(words: readonly string[], path: string): boolean {
    const isWhole = words.every(this.options.canPass);
    if (!isWhole) this.options.executor.reportError(`${path}: ${MANGLED}`);
    return isWhole;
  }

  protected async start(words: readonly string[], halves?: () => Promise<void>): Promise<void> {
    const { executor, command } = this.options;
    try {
      await executor.start(words);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      if (error.code === 'E2BIG' && halves) return halves();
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
      if (this.mayPass(words, batch.block.path(index))) await this.start(words);
    }
  }
}

export class BatchRunner extends Runner {
  private readonly room: number;
  private gathered: string[] = [];
  private cost = 0;

  constructor(
    options: RunnerOptions,
    private readonly maxArguments: number,
  ) {
    super(options);
    this.room = roomBeside(options.command.wordsAround([]));
  }

  async take(batch: Batch): Promise<void> {
    const { command, timeField } = this.options;
    for (const index of batch.indexes()) {
      const word = command.argumentFor(batch.block, index, timeField);
      if (!this.mayPass([word], batch.block.path(index))) continue;
      const cost = costOf(word);
      if (this.cost + cost > this.room) await this.runGathered();
      this.cost += cost;
      if (this.gathered.push(word) === this.maxArguments) await this.runGathered();
    }
  }

  async finish(isWhole: boolean): Promise<void> {
    if (isWhole) await this.runGathered();
  }

  private async runGathered(): Promise<void> {
    const { gathered } = this;
    this.gathered = [];
    this.cost = 0;
    if (gathered.length > 0) await this.run(gathered);
  }

  /** The limit is worked out and not asked for, so the system has the last word. */
  private run(many: readonly string[]): Promise<void> {
    const middle = many.length >> 1;
    const halves = async (): Promise<void> => {
      await this.run(many.slice(0, middle));
      await this.run(many.slice(middle));
    };
    return this.start(this.options.command.wordsAround(many), middle > 0 ? halves : undefined);
  }
}
