// Turns the search's results into the commands of --exec and --exec-batch, and runs them.

import type { Block } from '../model/block';
import type { Batch } from '../model/flow';
import type { TimeField } from '../model/metadata';
import type { Needs } from '../model/needs';
import type { Consumer } from '../print/output';
import { originalOf } from '../print/values';
import { isWithin } from '../system/paths';
import type { CommandTemplate } from './command';
import type { Placer } from './directories';
import { type Command, LaunchError } from './launcher';
import { argumentSize, spaceForArguments } from './limits';
import type { NameGuard } from './platform';

/** Runs commands or, under --dry-run, prints them. */
export interface Executor {
  readonly failures: number;
  /** True once the user has answered a confirmation prompt with "quit". */
  readonly hasQuit?: boolean;
  /** Starts a job, which is a sequence of one or more commands. See `Jobs.start` for details. */
  start(
    commands: readonly Command[],
    isFatal: (error: LaunchError, position: number) => boolean,
  ): void | Promise<void>;
  reportError(message: string): void;
  idle?(): Promise<void>;
}

interface RunnerOptions {
  /** The commands to run. `guards[i]` checks that a file name can be passed to `templates[i]`. */
  readonly templates: readonly CommandTemplate[];
  readonly guards: readonly NameGuard[];
  readonly timeField: TimeField;
  readonly executor: Executor;
  readonly place: Placer;
}

abstract class Runner implements Consumer {
  constructor(protected readonly options: RunnerOptions) {}

  get needs(): Needs {
    const { templates, timeField } = this.options;
    return { fields: templates.reduce((fields, each) => fields | each.fields(timeField), 0) };
  }

  get failures(): number {
    return this.options.executor.failures;
  }

  get hasQuit(): boolean {
    return this.options.executor.hasQuit ?? false;
  }

  abstract take(batch: Batch): Promise<void>;

  async idle(): Promise<void> {
    await this.options.executor.idle?.();
  }

  protected checkPassable(commands: readonly Command[], block: Block, index: number): boolean {
    const { guards, executor } = this.options;
    const refusal = commands
      .map((each, at) => guards[at].refusal(each, block, index))
      .find(Boolean);
    if (refusal) executor.reportError(`${block.path(index)}: ${refusal}`);
    return !refusal;
  }

  protected async start(
    commands: readonly Command[],
    runInHalves?: () => Promise<void>,
  ): Promise<void> {
    const { executor } = this.options;
    try {
      await executor.start(commands, this.isFatal);
    } catch (error) {
      if (!(error instanceof LaunchError)) throw error;
      if (error.code === 'E2BIG' && runInHalves) return runInHalves();
      if (!this.isFatal(error, 0)) return executor.reportError(error.message);
      await this.idle();
      throw error;
    }
  }

  private readonly isFatal = (error: LaunchError, position: number): boolean =>
    error.isProgramsFault && this.options.templates[position].hasFixedProgram;
}

export class EachRunner extends Runner {
  async take(batch: Batch): Promise<void> {
    const { templates, timeField, place } = this.options;
    const { block } = batch;
    for (const index of batch.indexes()) {
      if (this.hasQuit) return;
      const commands = templates.map((template) => ({
        ...place(template.wordsFor(block, index, timeField), block, index),
        originals: [originalOf(block, index)],
      }));
      if (this.checkPassable(commands, block, index)) await this.start(commands);
    }
  }
}

/** The arguments collected so far for one --exec-batch command. */
interface Pending {
  readonly program: string;
  readonly directory: string | undefined;
  words: string[];
  /** Under --extra-copies, `words[i]` is a duplicate file and `originals[i]` is its original. */
  originals: (string | undefined)[];
  bytes: number;
}

function isInside(inner: string | undefined, outer: string | undefined): boolean {
  if (inner === outer || outer === '.') return true;
  return inner !== undefined && outer !== undefined && isWithin(inner, outer);
}

export class BatchRunner extends Runner {
  private readonly template: CommandTemplate;
  private readonly maxBytes: number;
  /**
   * The argument lists whose commands have not yet run. Under --exec-dir there is one list for each
   * directory that contains the current result, innermost last. So `a/1` and `a/3` go to the same
   * command, even though `a/2/x` arrives between them.
   */
  private readonly stack: Pending[] = [];

  constructor(
    options: RunnerOptions,
    private readonly maxArguments: number,
  ) {
    super(options);
    [this.template] = options.templates;
    this.maxBytes =
      options.guards[0].shell?.space ?? spaceForArguments(this.template.wordsForBatch([]));
  }

  async take(batch: Batch): Promise<void> {
    const { guards, timeField, place } = this.options;
    const { template, stack } = this;
    const { block } = batch;
    for (const index of batch.indexes()) {
      if (this.hasQuit) return;
      const word = template.argumentFor(block, index, timeField);
      const command = place([template.texts[0], word], block, index);
      if (!this.checkPassable([command], block, index)) continue;

      const { words, directory } = command;
      while (stack.length > 0 && !isInside(directory, stack.at(-1)?.directory))
        await this.runPending(stack.pop() as Pending);
      if (stack.length === 0 || stack.at(-1)?.directory !== directory)
        stack.push({ program: words[0], directory, words: [], originals: [], bytes: 0 });

      const pending = stack[stack.length - 1];
      const size = guards[0].shell?.sizeOf(word) ?? argumentSize(word);
      if (pending.bytes + size > this.maxBytes) await this.runPending(pending);
      pending.bytes += size;
      pending.originals.push(originalOf(block, index));
      if (pending.words.push(word) === this.maxArguments) await this.runPending(pending);
    }
  }

  async finish(isComplete: boolean): Promise<void> {
    if (isComplete) for (const pending of this.stack.reverse()) await this.runPending(pending);
  }

  private async runPending(pending: Pending): Promise<void> {
    const { words, originals } = pending;
    pending.words = [];
    pending.originals = [];
    pending.bytes = 0;
    if (words.length > 0) await this.run({ ...pending, originals }, words);
  }

  /**
   * Runs a batch. The size limit is only an estimate, so a batch that fails with E2BIG is split in
   * two.
   */
  private run(pending: Pending, batch: readonly string[]): Promise<void> {
    const middle = batch.length >> 1;
    const runInHalves = async (): Promise<void> => {
      for (const [start, end] of [
        [0, middle],
        [middle, batch.length],
      ])
        await this.run(
          { ...pending, originals: pending.originals.slice(start, end) },
          batch.slice(start, end),
        );
    };
    const words = this.template.wordsForBatch(batch).with(0, pending.program);
    return this.start(
      [{ words, directory: pending.directory, originals: pending.originals }],
      middle > 0 ? runInHalves : undefined,
    );
  }
}
