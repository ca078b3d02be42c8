// The two ways to run a generator that yields a promise whenever it has to wait.

import type { Pausing } from '../system/event-loop';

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
