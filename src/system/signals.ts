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

let cleanUp: CleanUp | undefined;
let context: vm.Context | undefined;

async function onSignal(signal: NodeJS.Signals): Promise<void> {
  await cleanUp?.run();
  setCleanUp(undefined);
  if (process.platform === 'win32') process.exit(130);
  // Dying of the signal itself tells a calling shell to stop too.
  process.kill(process.pid, signal);
}

/** Sets what runs before a signal ends the process. With nothing set, the signal ends it at once. */
export function setCleanUp(next: CleanUp | undefined): void {
  for (const signal of FATAL_SIGNALS) {
    if (next && !cleanUp) process.on(signal, onSignal);
    if (!next && cleanUp) process.off(signal, onSignal);
  }
  cleanUp = next;
}

function withoutCleanUp<Result>(work: () => Result): Result {
  const suspended = cleanUp;
  setCleanUp(undefined);
  try {
    return work();
  } finally {
    setCleanUp(suspended);
  }
}

/**
 * Runs work that may never end, such that a signal still ends the process. If the work is slow it is
 * aborted and run again without the clean-up, so it must have no side effects.
 */
export function interruptibly<Result>(work: () => Result): Result {
  if (cleanUp?.isCosmetic) setCleanUp(undefined);
  if (!cleanUp) return work();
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
