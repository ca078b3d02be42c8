// The two ways to run a generator that yields a promise whenever it has to wait.
import { OptionError } from '../core/errors';

export type Pausing<Value, Result = void> = Generator<Value | Promise<unknown>, Result, void>;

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

/**
 * Written by hand, because an async generator costs several promises a value, and would make a
 * `return` wait behind a pending `next` for as long as the scan finds nothing.
 */
export class AsyncIteration<Value> implements AsyncIterableIterator<Value> {
  private pending: Promise<unknown> | undefined = undefined;

  constructor(private readonly source: Pausing<Value>) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Value, undefined>> {
    const again = (): Promise<IteratorResult<Value, undefined>> => this.next();
    if (this.pending) return this.pending.then(again, again);
    try {
      const step = this.source.next();
      if (!(step.value instanceof Promise))
        return Promise.resolve(step as IteratorResult<Value, undefined>);
      const result = this.waitFrom(step.value);
      this.pending = result;
      return result;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async return(): Promise<IteratorResult<Value, undefined>> {
    this.source.return();
    return { done: true, value: undefined };
  }

  private async waitFrom(firstPause: Promise<unknown>): Promise<IteratorResult<Value, undefined>> {
    const { source } = this;
    try {
      for (let pause = firstPause; ; ) {
        const step = await pause.then(
          () => source.next(),
          (error) => source.throw(error),
        );
        if (!(step.value instanceof Promise)) return step as IteratorResult<Value, undefined>;
        pause = step.value;
      }
    } finally {
      this.pending = undefined;
    }
  }
}
