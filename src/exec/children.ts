// Starts commands, keeps track of the running commands, and can terminate them.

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
 * The signals that stop commands, each with the time to wait before sending it. The first wait
 * gives commands time to handle a Ctrl-C, which they receive directly from the terminal.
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

/**
 * Builds the error for a command that failed to start. The errno does not say whether the program
 * or the directory was missing, so the directory is checked.
 */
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
  /** Whether the commands are being stopped. Once this is true, no new command starts. */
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
      // On Ctrl-C a command's exit may arrive before tsfind's own SIGINT. Wait, so that the signal
      // decides the exit status.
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

  /**
   * Starts a command. If processes or descriptors have run out, waits for another command to end
   * and tries again.
   */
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
