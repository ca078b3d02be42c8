// Runs generators that yield a promise when they must wait. The same generator can be run
// synchronously or asynchronously.
import timers from 'node:timers';
import type { Scheduler } from 'node:timers/promises';
import { OptionError } from './errors';

const MAX_BUSY_MS = 10;

// Take the timers from node:timers, since a caller's tests may fake the global timers. Tests can
// fake node:timers as well, so no search depends on a timer to finish. Timers only make output
// appear sooner and work around a mount that hangs.
export const { setTimeout, clearTimeout } = timers;

/**
 * Converts a promise to this realm's Promise class. Under jest, a promise from Node or the addon
 * fails `instanceof Promise`.
 */
export function ownPromise<Value>(promise: PromiseLike<Value>): Promise<Value> {
  return Promise.resolve(promise);
}

let scheduler: Scheduler | undefined;

/**
 * Resolves in the next iteration of the event loop. Avoids `setImmediate`, which fake timers
 * replace and jsdom lacks.
 */
export function nextIteration(): Promise<void> {
  scheduler ??= require('node:timers/promises').scheduler as Scheduler;
  return ownPromise(scheduler.yield());
}

/** A generator that yields a promise whenever it must wait, and is resumed once the promise settles. */
export type Pausing<Value, Result = void> = Generator<Value | Promise<unknown>, Result, void>;

/**
 * In a generator, `yield* awaited(value)` acts like `await value`. If `value` is not a promise, the
 * generator does not pause.
 */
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

export type Callback<Result> = (error: unknown, result?: Result) => void;

/** Like `awaited`, for a function that takes a callback in Node's style. */
export function* calledBack<Result>(
  start: (done: Callback<Result>) => void,
): Pausing<never, Result> {
  let result: Result | undefined;
  yield new Promise<void>((resolve, reject) =>
    start((error, value) => {
      result = value;
      if (error) reject(error);
      else resolve();
    }),
  );
  return result as Result;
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
  let next = work.next();
  while (!next.done) next = work.throw(refusePause(next.value));
  return next.value;
}

export async function finishAsync<Result>(work: Pausing<never, Result>): Promise<Result> {
  let next = work.next();
  while (!next.done) {
    next = await next.value.then(
      () => work.next(),
      (error) => work.throw(error),
    );
  }
  return next.value;
}

/** Yields to the event loop now and then, when results come so fast that nothing is awaited. */
export class EventLoopYielder {
  private lastYield = Date.now();

  constructor(private readonly isBlocking: boolean) {}

  /**
   * Returns a promise for the caller to await, or undefined. If `pause` is given, returns `pause`.
   * If not, and the event loop has not run for MAX_BUSY_MS, returns a promise that lets it run.
   */
  during(pause: Promise<void> | undefined): Promise<void> | undefined {
    if (this.isBlocking) return pause;
    const now = Date.now();
    if (!pause && Math.abs(now - this.lastYield) < MAX_BUSY_MS) return undefined;
    this.lastYield = now;
    return pause ?? nextIteration();
  }
}

/** A condition variable for promises. */
export class Condition {
  private readonly waiting: (() => void)[] = [];

  /** Makes every waiter test its condition again. */
  notifyAll(): void {
    for (const wake of this.waiting.splice(0)) wake();
  }

  async until(isMet: () => boolean): Promise<void> {
    while (!isMet()) await new Promise<void>((wake) => this.waiting.push(wake));
  }
}
