// How the portable engine shares descriptors with other scans, and with the rest of the program.
import { awaited, type Pausing, setTimeout } from '../system/event-loop';

/** How long to retry when the process has no descriptors left. Must match src/native/pool.c. */
const MAX_SHORTAGE_MS = 2000;
const RETRY_MS = 10;
/** How many calls, across all scans, may hold a file or a directory open at once. */
const MAX_HOLDERS = 32;

let holders = 0;
const waiting: (() => void)[] = [];

/**
 * Runs asynchronous work that holds a file descriptor. At most MAX_HOLDERS such calls run at once,
 * and the rest wait.
 */
export function* inTurn<Result>(work: Pausing<never, Result>): Pausing<never, Result> {
  if (holders < MAX_HOLDERS) holders++;
  else yield* awaited(new Promise<void>((wake) => waiting.push(wake)));
  try {
    return yield* work;
  } finally {
    const next = waiting.shift();
    if (next) next();
    else holders--;
  }
}

/** Limits how long a scan keeps retrying while the rest of the program holds all descriptors. */
export class Patience {
  private waited = 0;

  get isLeft(): boolean {
    return this.waited < MAX_SHORTAGE_MS;
  }

  retryLater(retry: () => void): void {
    this.waited += RETRY_MS;
    setTimeout(retry, RETRY_MS);
  }

  /** Resets the time limit, after a job has finally obtained a descriptor. */
  restore(): void {
    this.waited = 0;
  }
}
