// Lets a task be written once, as a generator, and run with either the blocking or the callback
// functions of node:fs.

type Callback<Result> = (error: unknown, result?: Result) => void;

interface FsCall<Result> {
  blocking(): Result;
  start(done: Callback<Result>): void;
}

export type FsSteps<Result> = Generator<FsCall<unknown>, Result, unknown>;

/** Makes one call, and returns its result or throws its error. */
export function* call<Result>(
  blocking: () => Result,
  start: (done: Callback<Result>) => void,
): FsSteps<Result> {
  return (yield { blocking, start }) as Result;
}

export function runBlocking<Result>(steps: FsSteps<Result>): Result {
  let step = steps.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = step.value.blocking();
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

export function runInBackground<Result>(steps: FsSteps<Result>, done: Callback<Result>): void {
  const resume: Callback<unknown> = (error, result) => {
    let step: IteratorResult<FsCall<unknown>, Result>;
    try {
      step = error ? steps.throw(error) : steps.next(result);
    } catch (thrown) {
      return done(thrown);
    }
    if (step.done) done(undefined, step.value);
    else step.value.start(resume);
  };
  resume(undefined);
}
