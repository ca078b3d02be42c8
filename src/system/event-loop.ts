// Ways to wait on the event loop.
import { OptionError } from './errors';

export type Pausing<Value, Result = void> = Generator<Value | Promise<unknown>, Result, void>;

/** The `await` of a stage: `yield*` it. A plain value costs no pause. */
export function* awaited<Value>(
  value: Value | PromiseLike<Value>,
): Generator<Promise<unknown>, Value, void> {
  if (!isThenable(value)) return value;
  let result: Value | undefined;
  yield Promise.resolve(value).then((resolved) => {
    result = resolved;
  });
  return result as Value;
}

export function isThenable<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as PromiseLike<Value> | undefined)?.then === 'function';
}

function refusePause(pause: Promise<unknown>): OptionError {
  pause.catch(() => {});
  return new OptionError('a blocking scan cannot wait for an async function; use the async form');
}

export function* iterateBlocking<Value>(source: Pausing<Value>): Generator<Value, void, void> {
  for (const item of source) {
    if (item instanceof Promise) throw refusePause(item);
    yield item;
  }
}

export function finishBlocking<Result>(work: Pausing<never, Result>): Result {
  let step = work.next();
  while (!step.done) step = work.throw(refusePause(step.value));
  return step.value;
}

export async function finishAsync<Result>(work: Pausing<never, Result>): Promise<Result> {
  let step = work.next();
  while (!step.done) {
    step = await step.value.then(
      () => work.next(),
      (error) => work.throw(error),
    );
  }
  return step.value;
}

const MAX_BUSY_MS = 10;

/** Gives the event loop a turn now and then, when results come so fast that nothing need be awaited. */
export class EventLoopYielder {
  private lastYield = Date.now();

  constructor(private readonly isBlocking: boolean) {}

  /** What to wait for: `pause` if there is one, else the event loop if its turn is due. */
  during(pause: Promise<void> | undefined): Promise<void> | undefined {
    if (this.isBlocking) return pause;
    const now = Date.now();
    if (!pause && Math.abs(now - this.lastYield) < MAX_BUSY_MS) return undefined;
    this.lastYield = now;
    return pause ?? new Promise((resolve) => setImmediate(resolve));
  }
}

/** A condition variable for promises. */
export class Condition {
  private readonly waiting: (() => void)[] = [];

  /** Has everyone who waits look again. */
  notifyAll(): void {
    for (const wake of this.waiting.splice(0)) wake();
  }

  async until(isTime: () => boolean): Promise<void> {
    while (!isTime()) await new Promise<void>((wake) => this.waiting.push(wake));
  }
}
