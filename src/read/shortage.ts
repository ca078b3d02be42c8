// How the portable engine shares descriptors with other scans, and with the rest of the program.
import { awaited, type Pausing, setTimeout } from '../system/event-loop';

/** Must match src/native/pool.c. */
const MAX_SHORTAGE_MS = 2000;
const RETRY_MS = 10;
/** How many calls of all scans may hold a file or a directory open at once. */
const MAX_HOLDERS = 32;

let holders = 0;
const waiting: (() => void)[] = [];

/** Runs work that holds a descriptor across pauses, once the process has room for it. */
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

/** How long one scan goes on trying while the rest of the program holds all descriptors. */
export class Patience {
  private waited = 0;

  get isLeft(): boolean {
    return this.waited < MAX_SHORTAGE_MS;
  }

  retryLater(retry: () => void): void {
    this.waited += RETRY_MS;
    setTimeout(retry, RETRY_MS);
  }

  /** For a job that has got its descriptor in the end. */
  restore(): void {
    this.waited = 0;
  }
}
