import { OptionError } from '../core/errors';

/** A mistake on the command line. Its message is the whole report. */
export class UsageError extends Error {}

/** Runs `work`, and lays any bad value that it finds at the door of these words of the command. */
export function blaming<Result>(words: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof OptionError ? new UsageError(`${words}: ${error.message}`) : error;
  }
}
