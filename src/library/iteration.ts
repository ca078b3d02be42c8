// Builds an async iterator from a generator that yields a promise whenever it has to wait.

import type { Pausing } from '../system/event-loop';

/**
 * An async iterator written as a class, because an async generator has two drawbacks. First, a
 * generator creates several promises for each value. Second, its `return()` waits for any pending
 * `next()`, and so would hang until the scan finds another result.
 */
export class AsyncIteration<Value> implements AsyncIterableIterator<Value> {
  private pending: Promise<unknown> | undefined = undefined;

  constructor(private readonly source: Pausing<Value>) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Value, undefined>> {
    const retry = (): Promise<IteratorResult<Value, undefined>> => this.next();
    if (this.pending) return this.pending.then(retry, retry);
    try {
      const result = this.source.next();
      if (!(result.value instanceof Promise))
        return Promise.resolve(result as IteratorResult<Value, undefined>);
      const pending = this.waitFrom(result.value);
      this.pending = pending;
      return pending;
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
        const result = await pause.then(
          () => source.next(),
          (error) => source.throw(error),
        );
        if (!(result.value instanceof Promise)) return result as IteratorResult<Value, undefined>;
        pause = result.value;
      }
    } finally {
      this.pending = undefined;
    }
  }
}
