// Starts commands, keeps track of those that run, and can end them.

import { accessSync, constants } from 'node:fs';
import { describeErrno, errnoOf } from '../system/errors';
import { Condition } from '../system/event-loop';
import { encode } from '../system/text';
import {
  type Capture,
  type Child,
  type Command,
  LaunchError,
  type Launcher,
  type Streams,
} from './launcher';

/**
 * Each signal is sent after a wait. The first wait lets commands handle a Ctrl-C, which the
 * terminal sends to them too.
 */
const STOP_SIGNALS: [waitMs: number, NodeJS.Signals][] = [
  [50, 'SIGTERM'],
  [300, 'SIGKILL'],
];
const TEMPORARY_ERRORS = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM'];
const INTERRUPT_DELAY_MS = 100;

/** An exit code, or the name of a signal. */
export type ExitStatus = number | string;

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A failed start does not tell whether the program or the directory was missing. */
function launchError({ words: [program], directory }: Command, errno: number): LaunchError {
  try {
    if (directory) accessSync(encode(`${directory}/.`), constants.X_OK);
  } catch (error) {
    const { reason } = describeErrno(errnoOf(error));
    return new LaunchError(`${program} in ${directory}`, 'ECHDIR', reason, false);
  }
  const { code, reason } = describeErrno(errno);
  return new LaunchError(program, code, reason);
}

export class Children {
  /** Once this is set, no command starts. */
  isStopping = false;
  private readonly running = new Set<Child>();
  private readonly condition = new Condition();

  constructor(
    private readonly launch: Launcher,
    private readonly streams: Streams,
  ) {}

  /** Resolves once the command has started. */
  async start(command: Command, capture: Capture): Promise<{ ended: Promise<ExitStatus> }> {
    const child = await this.launchWhenPossible(command, capture);
    this.running.add(child);
    const ended = child.ended.then(async (status) => {
      // On Ctrl-C the command's exit may arrive before our own SIGINT, which must decide the exit
      // status.
      if (status === 'SIGINT' || status === 130) await sleep(INTERRUPT_DELAY_MS);
      this.running.delete(child);
      this.condition.notifyAll();
      return status;
    });
    return { ended };
  }

  /** Terminates the running commands, and starts no more. */
  async stop(): Promise<void> {
    this.isStopping = true;
    const running = (): Child[] => [...this.running].filter((child) => child.isRunning());
    const waitFor = async (milliseconds: number): Promise<void> => {
      const deadline = Date.now() + milliseconds;
      while (running().length > 0 && Date.now() < deadline) await sleep(5);
    };
    for (const [wait, signal] of STOP_SIGNALS) {
      await waitFor(wait);
      for (const { pid } of running()) process.kill(pid, signal);
    }
    await waitFor(100);
  }

  /** When processes or descriptors have run out, it waits for another command to end. */
  private async launchWhenPossible(command: Command, capture: Capture): Promise<Child> {
    for (let others = Number.POSITIVE_INFINITY; ; ) {
      await this.condition.until(() => !this.isStopping && this.running.size < others);
      try {
        return await this.launch(command, this.streams, capture);
      } catch (error) {
        const { code, errno } = error as NodeJS.ErrnoException;
        if (!code || !errno) throw error;
        others = this.running.size;
        if (others === 0 || !TEMPORARY_ERRORS.includes(code)) throw launchError(command, errno);
      }
    }
  }
}
