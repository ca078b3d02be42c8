import { IncompleteScanError, ScanError } from '../core/errors';
import { type Batch, type Flow, settled } from '../core/flow';

/** `skip` goes on without what could not be read; `halt` ends the scan by throwing the error. */
export type ErrorAction = 'skip' | 'halt';
export type ErrorHandler = (error: ScanError) => ErrorAction | PromiseLike<ErrorAction>;

/** @internal */
export type Results = Generator<Batch | Promise<unknown>, void, void>;

/**
 * Takes the errors out of a flow: to the handler, or else to one exception at the end.
 * @internal
 */
export function* withoutErrors(flow: Flow, onError: ErrorHandler | undefined): Results {
  let unheard: ScanError[] = [];
  try {
    for (const item of flow) {
      if (!(item instanceof ScanError)) yield item;
      else if (!onError) unheard.push(item);
      else if ((yield* settled(onError(item))) === 'halt') throw item;
    }
  } catch (error) {
    unheard = [];
    throw error;
  } finally {
    // biome-ignore lint/correctness/noUnsafeFinally: a `break` must not silence earlier errors
    if (unheard.length > 0) throw new IncompleteScanError(unheard);
  }
}
