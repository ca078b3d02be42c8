// Handles the signals that end the command. Handlers are installed only while there is something to
// clean up, since a JavaScript handler cannot run until other JavaScript has returned.
import type vm from 'node:vm';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** In `interruptibly`, work that takes longer than this is assumed to be stuck. */
const MAX_UNINTERRUPTIBLE_MS = 200;

export interface CleanUp {
  run(): void | Promise<void>;
  /**
   * Whether the clean-up is only cosmetic, such as erasing the spinner. `interruptibly` unregisters
   * such a clean-up, because running work with signal handlers installed costs extra time.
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
 * Runs blocking work that may never end, while still letting a signal end the process. Slow work is
 * aborted and run again without signal handlers, so the work must have no side effects.
 */
export function interruptibly<Result>(work: () => Result): Result {
  for (const each of cleanUps) if (each.isCosmetic) removeCleanUp(each);
  if (cleanUps.size === 0) return work();
  // Under Bun, the timeout of node:vm cannot stop a regular expression.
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
