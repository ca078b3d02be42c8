// How the command fails: its exit statuses, and the error for a bad command line.
import { OptionError } from '../system/errors';

/**
 * The exit statuses. An interrupt has no entry here: the signal ends the process, which a shell
 * reports as 130.
 */
export const Status = { complete: 0, incomplete: 1, notFound: 1, usage: 2, undecided: 3 } as const;

/** A mistake on the command line. The command prints the error's message, without a stack trace. */
export class UsageError extends Error {}

/**
 * Runs `work`. If it throws an OptionError, throws a UsageError instead, with `words` (the flag as
 * typed) before the message.
 */
export function withFlagContext<Result>(words: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof OptionError ? new UsageError(`${words}: ${error.message}`) : error;
  }
}
