// Makes an interrupt wait for the work that must not be left half done, such as a file that is set aside.
import { addCleanUp } from '../system/signals';

/** After this long the process ends anyway, since the work may hang on a mount. */
const MAX_DELAY_MS = 5000;

export class Interruption {
  /** Long work checks this, and undoes itself early. */
  isRequested = false;
  private readonly unfinished = new Set<Promise<unknown>>();
  private readonly cleanUp = { run: () => this.finish() };

  /** After an interrupt the work does not start, and the promise never settles. */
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
