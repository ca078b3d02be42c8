// Runs a search inside a caller's program: it shares the event loop, obeys an abort signal, and
// applies the error handler.
import { type ErrorHandler, IncompleteScanError, ScanError } from '../model/errors';
import type { Batch, Flow } from '../model/flow';
import type { SearchOptions } from '../search/options';
import { compose } from '../search/pipeline';
import { awaited, EventLoopYielder } from '../system/event-loop';

/** A search as a guest in someone's program: it shares the event loop, and stops when told. */
export function* start(options: SearchOptions, waiting: 'blocking' | 'async'): Flow {
  const { flow } = compose(options, waiting);
  const paced = waiting === 'async' ? yieldingToEventLoop(flow) : flow;
  yield* options.signal ? abortable(paced, options.signal) : paced;
}

function* yieldingToEventLoop(flow: Flow): Flow {
  const yielder = new EventLoopYielder(false);
  for (const item of flow) {
    yield item;
    const turn = yielder.during(undefined);
    if (turn) yield turn;
  }
}

function* abortable(flow: Flow, signal: AbortSignal): Flow {
  let isSuspended = false;
  let wake: ((value: undefined) => void) | undefined;
  // Threads and descriptors are freed on the spot, even if nobody pulls again. A running flow cannot
  // be closed: there a caller's test has aborted, and the check below follows at once.
  const onAbort = (): void => {
    if (isSuspended) flow.return();
    wake?.(undefined);
  };
  const untilAborted = (pause: Promise<unknown>): Promise<unknown> =>
    new Promise((resolve, reject) => {
      wake = resolve;
      if (signal.aborted) resolve(undefined);
      pause.then(resolve, reject);
    });

  signal.throwIfAborted();
  signal.addEventListener('abort', onAbort);
  try {
    for (const item of flow) {
      isSuspended = true;
      if (item instanceof Promise) yield untilAborted(item);
      else if (!signal.aborted) yield item;
      isSuspended = false;
      signal.throwIfAborted();
    }
    signal.throwIfAborted();
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
}

/** @internal */
export type Results = Generator<Batch | Promise<unknown>, void, void>;

/**
 * Takes the errors out of a flow: to the handler, or else to one exception at the end.
 * @internal
 */
export function* withoutErrors(flow: Flow, onError: ErrorHandler | undefined): Results {
  let unhandled: ScanError[] = [];
  try {
    for (const item of flow) {
      if (!(item instanceof ScanError)) yield item;
      else if (!onError) unhandled.push(item);
      else if ((yield* awaited(onError(item))) === 'halt') throw item;
    }
  } catch (error) {
    unhandled = [];
    throw error;
  } finally {
    // biome-ignore lint/correctness/noUnsafeFinally: a `break` must not silence earlier errors
    if (unhandled.length > 0) throw new IncompleteScanError(unhandled);
  }
}
