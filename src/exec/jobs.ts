// Runs command lines, so many at a time.
import { causeOf } from '../core/errors';
import { printable } from '../core/printable';
import { dieOf, FATAL_SIGNALS } from '../core/signals';
import { OutputError } from '../print/write-all';
import type { Child, Launcher, Streams } from './child';
import { LaunchError } from './launch-error';
import { OrderedOutput, type Turn } from './ordered-output';
import { Pulse } from './pulse';

/** From a terminal the commands got the interrupt too, so they are first given a moment. */
const ENDINGS: [waitMs: number, NodeJS.Signals][] = [
  [50, 'SIGTERM'],
  [300, 'SIGKILL'],
];
const PASSING_SHORTAGES = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM'];

export interface JobOptions extends Streams {
  readonly launch: Launcher;
  readonly concurrency: number;
  /** Asked when a command that shares our stdout has died of SIGPIPE. */
  readerHasLeft(): boolean;
}

export class Jobs {
  failures = 0;
  private readonly children = new Set<Child>();
  private readonly pulse = new Pulse();
  private readonly output: OrderedOutput;
  /** Set when the output has failed, or its reader has left. */
  private failure: unknown;
  private isStopping = false;

  constructor(private readonly options: JobOptions) {
    this.output = new OrderedOutput(this.pulse, this.fail);
    for (const signal of FATAL_SIGNALS)
      process.on(signal, () => this.stop().then(() => dieOf(signal)));
  }

  /** Settles once the command has started. */
  async start(words: readonly string[]): Promise<void> {
    await this.until(() => this.children.size < this.options.concurrency && this.output.hasRoom);
    const turn = this.output.nextTurn();
    const child = await this.launch(words, turn).catch((error) => {
      turn.end();
      throw error;
    });
    this.children.add(child);
    child.ended.then(async (status) => {
      // Its death can be heard of before our own share of the same Ctrl-C, which must decide the status.
      if (status === 'SIGINT' || status === 130) await new Promise((wake) => setTimeout(wake, 100));
      this.children.delete(child);
      this.judge(words[0], status, turn);
      turn.end();
    }, this.fail);
  }

  /** Counts a failure, and says it in its turn. */
  complain(message: string, turn?: Turn): void {
    const place = turn ?? this.output.nextTurn();
    this.failures++;
    place.write(2, Buffer.from(`tsfind: ${printable(message)}\n`));
    if (!turn) place.end();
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
    for (const [wait, signal] of ENDINGS) {
      await waitFor(wait);
      for (const { pid } of running()) process.kill(pid, signal);
    }
    await waitFor(100);
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.isStopping = true;
    this.pulse.beat();
  };

  private async until(isTime: () => boolean): Promise<void> {
    const mayGoOn = (): boolean => !this.isStopping && isTime();
    await this.pulse.until(() => this.failure !== undefined || mayGoOn());
    if (this.failure) throw this.failure;
  }

  private async launch(words: readonly string[], turn: Turn): Promise<Child> {
    for (;;) {
      try {
        return await this.options.launch(words, this.options, turn);
      } catch (error) {
        const { code, errno } = error as NodeJS.ErrnoException;
        if (!code || !errno) throw error;
        const others = this.children.size;
        if (others === 0 || !PASSING_SHORTAGES.includes(code))
          throw new LaunchError(words[0], code, causeOf(errno).reason);
        await this.until(() => this.children.size < others);
      }
    }
  }

  private judge(program: string, status: number | string, turn: Turn): void {
    if (status === 0 || this.isStopping) return;
    if (status === 'SIGPIPE' && this.options.sharesOutput && this.options.readerHasLeft()) {
      this.fail(new OutputError(Object.assign(new Error(status), { code: 'EPIPE' })));
    } else if (typeof status === 'string' && status !== 'SIGINT') {
      this.complain(`${program} was ended by ${status}`, turn);
    } else {
      this.failures++; // It has had its own say.
    }
  }
}
