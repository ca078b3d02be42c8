// Runs commands, with a limit on how many run at once.

import { OutputError } from '../system/descriptors';
import { printable } from '../system/escaping';
import { Condition } from '../system/event-loop';
import type { Children, ExitStatus } from './children';
import { type Command, LaunchError } from './launcher';
import { OrderedOutput, type OutputSlot } from './ordered-output';

interface JobOptions {
  readonly children: Children;
  readonly concurrency: number;
  /**
   * Called after a command has died of SIGPIPE. Returns whether the broken pipe was tsfind's own
   * stdout.
   */
  readerHasLeft(): boolean;
}

/**
 * Runs jobs in parallel. A job is one command, or several commands that run in turn until one
 * fails.
 */
export class Jobs {
  failures = 0;
  private running = 0;
  private readonly condition = new Condition();
  private readonly output: OrderedOutput;
  /**
   * The error that ends the run. Either tsfind's output has failed or been closed, or a program
   * cannot be run.
   */
  private failure: unknown;

  constructor(private readonly options: JobOptions) {
    this.output = new OrderedOutput(this.condition, this.fail);
  }

  /**
   * Starts a job, which is a sequence of commands. Resolves once the first command has started, and
   * throws if that command cannot start. If a later command cannot start, `isFatal` decides whether
   * to end the search.
   */
  async start(
    [first, ...later]: readonly Command[],
    isFatal: (error: LaunchError, position: number) => boolean,
  ): Promise<void> {
    const { children, concurrency } = this.options;
    await this.until(() => this.running < concurrency && this.output.hasRoom);
    const slot = this.output.nextSlot();
    const { ended } = await children.start(first, slot).catch((error) => {
      slot.end();
      throw error;
    });
    this.running++;

    const runRest = async (): Promise<void> => {
      let hasSucceeded = this.checkExit(first, await ended, slot);
      for (let next = 0; hasSucceeded && next < later.length && !this.failure; next++) {
        try {
          const started = await children.start(later[next], slot);
          hasSucceeded = this.checkExit(later[next], await started.ended, slot);
        } catch (error) {
          if (!(error instanceof LaunchError) || isFatal(error, next + 1)) throw error;
          return this.reportError(error.message, slot);
        }
      }
    };
    void runRest()
      .catch(this.fail)
      .then(() => {
        this.running--;
        slot.end();
      });
  }

  /** Counts a failure, and prints the message in order with the commands' output. */
  reportError(message: string, slot?: OutputSlot): void {
    const target = slot ?? this.output.nextSlot();
    this.failures++;
    target.write(2, Buffer.from(`tsfind: ${printable(message)}\n`));
    if (!slot) target.end();
  }

  /** Resolves once all commands have exited and their output has been written. */
  idle(): Promise<void> {
    return this.until(() => this.output.isEmpty);
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.condition.notifyAll();
  };

  private async until(isReady: () => boolean): Promise<void> {
    const { children } = this.options;
    // If a program cannot be run, let the jobs that have already started finish before failing.
    const hasFailed = (): boolean =>
      this.failure instanceof LaunchError ? this.output.isEmpty : this.failure !== undefined;
    await this.condition.until(() =>
      this.failure === undefined ? !children.isStopping && isReady() : hasFailed(),
    );
    if (this.failure) throw this.failure;
  }

  /** Handles a command's exit status, and returns whether the command succeeded. */
  private checkExit({ words }: Command, status: ExitStatus, slot: OutputSlot): boolean {
    if (this.options.children.isStopping) return false;
    if (status === 'SIGPIPE' && this.options.readerHasLeft()) {
      this.fail(new OutputError(Object.assign(new Error(status), { code: 'EPIPE' })));
    } else if (typeof status === 'string' && status !== 'SIGINT') {
      this.reportError(`${words[0]} was ended by ${status}`, slot);
    } else if (status !== 0) {
      this.failures++; // A command that exits with an error prints its own message.
    }
    return status === 0;
  }
}
