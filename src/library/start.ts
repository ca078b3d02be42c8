import type { Flow } from '../core/flow';
import { Turns } from '../core/turns';
import type { SearchOptions } from '../options';
import { compose } from '../pipeline';

/** A search as a guest in someone's program: it shares the event loop, and stops when told. */
export function* start(options: SearchOptions, waiting: 'blocking' | 'async'): Flow {
  const { flow } = compose(options, waiting);
  const paced = waiting === 'async' ? takingTurns(flow) : flow;
  yield* options.signal ? abortable(paced, options.signal) : paced;
}

function* takingTurns(flow: Flow): Flow {
  const turns = new Turns(false);
  for (const item of flow) {
    yield item;
    const turn = turns.during(undefined);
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
