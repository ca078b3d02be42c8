// Runs command lines, so many at a time.

import { OutputError } from '../system/descriptors';
import { describeErrno } from '../system/errors';
import { printable } from '../system/escaping';
import { Condition } from '../system/event-loop';
import { exitBySignal, FATAL_SIGNALS } from '../system/process';
import { type Child, LaunchError, type Launcher, type Streams } from './launcher';
import { OrderedOutput, type OutputSlot } from './ordered-output';

/** From a terminal the commands got the interrupt too, so they are first given a moment. */
const STOP_SIGNALS: [waitMs: number, NodeJS.Signals][] = [
  [50, 'SIGTERM'],
  [300, 'SIGKILL'],
];
const TEMPORARY_ERRORS = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM'];

export interface JobOptions extends Streams {
  readonly launch: Launcher;
  readonly concurrency: number;
  /** Asked when a command that shares our stdout has died of SIGPIPE. */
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
    for (const signal of FATAL_SIGNALS)
      process.on(signal, () => this.stop().then(() => exitBySignal(signal)));
  }

  /** Settles once the command has started. */
  async start(words: readonly string[]): Promise<void> {
    await this.until(() => this.children.size < this.options.concurrency && this.output.hasRoom);
    const slot = this.output.nextSlot();
    const child = await this.launch(words, slot).catch((error) => {
      slot.end();
      throw error;
    });
    this.children.add(child);
    child.ended.then(async (status) => {
      // Its death can be heard of before our own share of the same Ctrl-C, which must decide the status.
      if (status === 'SIGINT' || status === 130) await new Promise((wake) => setTimeout(wake, 100));
      this.children.delete(child);
      this.onExit(words[0], status, slot);
      slot.end();
    }, this.fail);
  }

  /** Counts a failure, and says it in its turn. */
  reportError(message: string, slot?: OutputSlot): void {
    const target = slot ?? this.output.nextSlot();
    this.failures++;
    target.write(2, Buffer.from(`tsfind: ${printable(message)}\n`));
    if (!slot) target.end();
  }

  /** Settles once all commands have ended and their output is out. */
  idle(): Promise<void> {
    return this.until(() => this.output.isEmpty);
  }

  /** Ends what is running, and starts no more. */
  async stop(): Promise<void> {
    this.isStopping = true;
    const running = (): Child[] => [...this.children].filter((child) => child.isRunning());
    const waitFor = async (milliseconds: number): Promise<void> => {
      const deadline = Date.now() + milliseconds;
      while (running().length > 0 && Date.now() < deadline)
        await new Promise((wake) => setTimeout(wake, 5));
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

  private async until(isTime: () => boolean): Promise<void> {
    const mayGoOn = (): boolean => !this.isStopping && isTime();
    await this.condition.until(() => this.failure !== undefined || mayGoOn());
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
      this.failures++; // It has had its own say.
    }
  }
}
