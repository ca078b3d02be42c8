// Delays an interrupt until work that must not be left half done has ended, such as a temporary
// rename.
import { addCleanUp } from '../system/signals';

/**
 * How long an interrupt may wait for work in progress. There is a limit because the work could hang
 * on a dead mount.
 */
const MAX_DELAY_MS = 5000;

export class Interruption {
  /** Whether an interrupt has arrived. Long operations check this flag, and roll back early. */
  isRequested = false;
  private readonly unfinished = new Set<Promise<unknown>>();
  private readonly cleanUp = { run: () => this.finish() };

  /**
   * Runs work that an interrupt must wait for. If an interrupt has already arrived, the work does
   * not start and the promise never settles.
   */
  async delayedBy<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.isRequested) return new Promise(() => {});
    addCleanUp(this.cleanUp);
    const started = work();
    this.unfinished.add(started);
    try {
      return await started;
    } finally {
      this.unfinished.delete(started);
    }
  }

  private async finish(): Promise<void> {
    this.isRequested = true;
    const timeout = new Promise((resolve) => setTimeout(resolve, MAX_DELAY_MS));
    await Promise.race([Promise.allSettled(this.unfinished), timeout]);
  }
}
