// Runs a search inside a caller's program. The search shares the event loop, obeys an abort signal,
// and applies the error handler.
import { type ErrorHandler, IncompleteScanError, ScanError } from '../model/errors';
import type { Batch, Flow } from '../model/flow';
import type { Needs } from '../model/needs';
import type { Waiting } from '../read/reader';
import type { SearchOptions } from '../search/options';
import { compose } from '../search/pipeline';
import { Search } from '../search/search';
import { isShortage } from '../system/errors';
import { awaited, EventLoopYielder } from '../system/event-loop';

/** @internal */
export type BatchFlow = Generator<Batch | Promise<unknown>, void, void>;

export function* startSearch(
  options: SearchOptions,
  waiting: 'blocking' | 'async',
  needs?: Needs,
): Flow {
  const flow = closingAtEnd(new Search(options), waiting, needs);
  const paced = waiting === 'async' ? yieldingToEventLoop(flow) : flow;
  yield* options.signal ? abortable(paced, options.signal) : paced;
}

function* closingAtEnd(search: Search, waiting: Waiting, needs: Needs | undefined): Flow {
  try {
    yield* compose(search, waiting, needs).flow;
  } finally {
    search.close();
  }
}

function* yieldingToEventLoop(flow: Flow): Flow {
  const yielder = new EventLoopYielder(false);
  for (const item of flow) {
    yield item;
    const pause = yielder.during(undefined);
    if (pause) yield pause;
  }
}

function* abortable(flow: Flow, signal: AbortSignal): Flow {
  let isSuspended = false;
  let wake: ((value: undefined) => void) | undefined;
  // On an abort, close the `flow` generator, so that its threads and descriptors are freed even if
  // it is never iterated again. If a user's predicate triggers the abort, `flow` is still running
  // and cannot be closed yet. So the loop below also checks the signal after each item.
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

/**
 * Removes the errors from a stream of results, and passes them to the handler. Without a handler,
 * the errors are thrown together at the end.
 * @internal
 */
export function* withoutErrors(flow: Flow, onError: ErrorHandler | undefined): BatchFlow {
  let unhandled: ScanError[] = [];
  try {
    for (const item of flow) {
      if (!(item instanceof ScanError)) yield item;
      // If descriptors or memory have run out, throw without calling `onError`. The handler might
      // ignore the error, and an unread directory would then look empty.
      else if (onError && isShortage(item.code)) throw item;
      else if (onError && (yield* awaited(onError(item))) === 'halt') throw item;
      // Warnings about ignore rules and skipped contents do not make the scan incomplete.
      else if (!onError && item.operation !== 'rules' && item.operation !== 'skip')
        unhandled.push(item);
    }
  } catch (error) {
    unhandled = [];
    throw error;
  } finally {
    // biome-ignore lint/correctness/noUnsafeFinally: a `break` must not silence earlier errors
    if (unhandled.length > 0) throw new IncompleteScanError(unhandled);
  }
}
