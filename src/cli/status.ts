// How the command fails: its exit statuses, and the error for a bad command line.
import { OptionError } from '../system/errors';

/** Exit statuses. An interrupt is left to end the process, which a shell reports as 130. */
export const Status = { complete: 0, incomplete: 1, notFound: 1, usage: 2, undecided: 3 } as const;

/** A mistake on the command line. Only its message is printed. */
export class UsageError extends Error {}

/** Runs `work`, and turns an OptionError into a UsageError that names the flag's `words`. */
export function withFlagContext<Result>(words: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof OptionError ? new UsageError(`${words}: ${error.message}`) : error;
  }
}
