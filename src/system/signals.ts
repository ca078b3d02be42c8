// Handles the signals that end the command. Handlers are installed only while there is something to
// clean up, because a handler cannot run while other JavaScript is busy, and so delays the exit.
import type vm from 'node:vm';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** In `interruptibly`, work that takes longer than this is assumed to be stuck. */
const MAX_UNINTERRUPTIBLE_MS = 200;

export interface CleanUp {
  run(): void | Promise<void>;
  /**
   * Whether the clean-up is only cosmetic, such as erasing the spinner. The function
   * `interruptibly` unregisters cosmetic clean-ups, so that it can take its fast path.
   */
  readonly isCosmetic?: true;
}

const cleanUps = new Set<CleanUp>();
let isListening = false;
let context: vm.Context | undefined;

function listen(wanted: boolean): void {
  if (wanted === isListening) return;
  isListening = wanted;
  for (const signal of FATAL_SIGNALS) process[wanted ? 'on' : 'off'](signal, onSignal);
}

async function onSignal(signal: NodeJS.Signals): Promise<void> {
  await cleanUp();
  listen(false);
  if (process.platform === 'win32') process.exit(130);
  // Re-raise the signal, because dying of a signal tells a calling shell to stop too.
  process.kill(process.pid, signal);
}

/**
 * Registers work to do before a signal ends the process. While nothing is registered, a signal ends
 * the process at once.
 */
export function addCleanUp(added: CleanUp): void {
  listen(cleanUps.add(added).size > 0);
}

export function removeCleanUp(removed: CleanUp): void {
  cleanUps.delete(removed);
  listen(cleanUps.size > 0);
}

export async function cleanUp(): Promise<void> {
  await Promise.all([...cleanUps].map((each) => each.run()));
}

/** Runs blocking work with the signal handlers removed, so that a signal ends the process at once. */
export function withoutCleanUp<Result>(work: () => Result): Result {
  listen(false);
  try {
    return work();
  } finally {
    listen(cleanUps.size > 0);
  }
}

/**
 * Runs blocking work that may never end, while still letting a signal end the process. If `work`
 * exceeds a time limit, it is aborted and restarted with the signal handlers removed. `work` may
 * therefore run twice, and must have no side effects.
 */
export function interruptibly<Result>(work: () => Result): Result {
  for (const each of cleanUps) if (each.isCosmetic) removeCleanUp(each);
  if (cleanUps.size === 0) return work();
  // Under Bun, node:vm's timeout cannot interrupt a running regular expression, so remove the
  // signal handlers from the start.
  if (process.versions.bun) return withoutCleanUp(work);

  const { createContext, runInContext } = require('node:vm') as typeof vm;
  context ??= createContext();
  context.work = work;
  try {
    return runInContext('work()', context, { timeout: MAX_UNINTERRUPTIBLE_MS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  }
  return withoutCleanUp(work);
}
