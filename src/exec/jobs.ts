// Runs commands, with a limit on how many run at once.

import { OutputError } from '../system/descriptors';
import { describeErrno } from '../system/errors';
import { printable } from '../system/escaping';
import { Condition } from '../system/event-loop';
import { setCleanUp } from '../system/signals';
import { type Child, LaunchError, type Launcher, type Streams } from './launcher';
import { OrderedOutput, type OutputSlot } from './ordered-output';

/**
 * Each signal is sent after a wait. The first wait lets commands handle a Ctrl-C, which the
 * terminal sends to them too.
 */
const STOP_SIGNALS: [waitMs: number, NodeJS.Signals][] = [
  [50, 'SIGTERM'],
  [300, 'SIGKILL'],
];
const TEMPORARY_ERRORS = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM'];

interface JobOptions extends Streams {
  readonly launch: Launcher;
  readonly concurrency: number;
  /** Called when a command that shares our stdout has died of SIGPIPE. */
  readerHasLeft(): boolean;
}

export class Jobs {
  failures = 0;
  private readonly children = new Set<Child>();
  private readonly condition = new Condition();
  private readonly output: OrderedOutput;
  /** Set when the output has failed, or its reader has left. */
  private failure: unknown;
  private isStopping = false;

  constructor(private readonly options: JobOptions) {
    this.output = new OrderedOutput(this.condition, this.fail);
    setCleanUp({ run: () => this.stop() });
  }

  /** Resolves once the command has started. */
  async start(words: readonly string[]): Promise<void> {
    await this.until(() => this.children.size < this.options.concurrency && this.output.hasRoom);
    const slot = this.output.nextSlot();
    const child = await this.launch(words, slot).catch((error) => {
      slot.end();
      throw error;
    });
    this.children.add(child);
    child.ended.then(async (status) => {
      // On Ctrl-C the command's exit may arrive before our own SIGINT, which must decide the exit
      // status.
      if (status === 'SIGINT' || status === 130)
        await new Promise((resolve) => setTimeout(resolve, 100));
      this.children.delete(child);
      this.onExit(words[0], status, slot);
      slot.end();
    }, this.fail);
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

  /** Terminates the running commands, and starts no more. */
  async stop(): Promise<void> {
    this.isStopping = true;
    const running = (): Child[] => [...this.children].filter((child) => child.isRunning());
    const waitFor = async (milliseconds: number): Promise<void> => {
      const deadline = Date.now() + milliseconds;
      while (running().length > 0 && Date.now() < deadline)
        await new Promise((resolve) => setTimeout(resolve, 5));
    };
    for (const [wait, signal] of STOP_SIGNALS) {
      await waitFor(wait);
      for (const { pid } of running()) process.kill(pid, signal);
    }
    await waitFor(100);
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.isStopping = true;
    this.condition.notifyAll();
  };

  private async until(isReady: () => boolean): Promise<void> {
    const mayProceed = (): boolean => !this.isStopping && isReady();
    await this.condition.until(() => this.failure !== undefined || mayProceed());
    if (this.failure) throw this.failure;
  }

  private async launch(words: readonly string[], slot: OutputSlot): Promise<Child> {
    for (;;) {
      try {
        return await this.options.launch(words, this.options, slot);
      } catch (error) {
        const { code, errno } = error as NodeJS.ErrnoException;
        if (!code || !errno) throw error;
        const others = this.children.size;
        if (others === 0 || !TEMPORARY_ERRORS.includes(code))
          throw new LaunchError(words[0], code, describeErrno(errno).reason);
        await this.until(() => this.children.size < others);
      }
    }
  }

  private onExit(program: string, status: number | string, slot: OutputSlot): void {
    if (status === 0 || this.isStopping) return;
    if (status === 'SIGPIPE' && this.options.sharesOutput && this.options.readerHasLeft()) {
      this.fail(new OutputError(Object.assign(new Error(status), { code: 'EPIPE' })));
    } else if (typeof status === 'string' && status !== 'SIGINT') {
      this.reportError(`${program} was ended by ${status}`, slot);
    } else {
      this.failures++; // A command that exits with an error prints its own message.
    }
  }
}
