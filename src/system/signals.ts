// The signals that end the command. It handles them only while it has something to clean up, since a
// handler in JavaScript cannot run until other JavaScript has returned.
import type vm from 'node:vm';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Work that takes longer than this is taken to be stuck. */
const MAX_UNINTERRUPTIBLE_MS = 200;

export interface CleanUp {
  run(): void | Promise<void>;
  /** Whether it matters too little to be worth the cost of `interruptibly`. */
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
  // Dying of the signal itself tells a calling shell to stop too.
  process.kill(process.pid, signal);
}

/** Adds work to do before a signal ends the process. With none, the signal ends it at once. */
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

/** Runs work that blocks the thread. Meanwhile a signal ends the process at once. */
export function withoutCleanUp<Result>(work: () => Result): Result {
  listen(false);
  try {
    return work();
  } finally {
    listen(cleanUps.size > 0);
  }
}

/**
 * Runs work that may never end, such that a signal still ends the process. If the work is slow it is
 * aborted and run again without the clean-up, so it must have no side effects.
 */
export function interruptibly<Result>(work: () => Result): Result {
  for (const each of cleanUps) if (each.isCosmetic) removeCleanUp(each);
  if (cleanUps.size === 0) return work();
  // Bun's timeout cannot stop a regular expression.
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
