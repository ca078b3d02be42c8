// Runs the "late" predicates, such as a caller's function or a command. They may be slow or
// asynchronous, and run after the scanner instead of inside it. They are called in the order of the
// results, and only a little ahead of the code that reads the results.

import type { Block } from '../model/block';
import { type Entry, TypeCode } from '../model/entry';
import { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { ListedEntry } from '../read/listed-entry';
import { MAX_COST_IN_SCANNER, type Verdict } from './filter';
import { evaluatorOf, leavesOf, NO, type PlanNode, YES } from './planner';

/**
 * The minimum capacity of the queue of entries under evaluation. Several entries are evaluated
 * ahead of the output, so that one slow entry does not stall the rest.
 */
const MIN_WINDOW = 16;

/**
 * The result of evaluating an entry. An entry can pass despite an error, if another operand of an
 * `or` passes.
 */
export interface LateResult {
  readonly passes: boolean;
  readonly error?: ScanError;
}

type Eventual<Value> = Value | Promise<Value>;
export type LateEvaluator = (block: Block, index: number) => Eventual<LateResult>;
type NodeEvaluator = (block: Block, index: number, entry: () => Entry) => Eventual<LateResult>;

const PASSES: LateResult = { passes: true };
const FAILS: LateResult = { passes: false };

/** Like `Promise.then`, but calls `next` at once if the value is not a promise. */
function andThen<From, To>(
  value: Eventual<From>,
  next: (value: From) => Eventual<To>,
): Eventual<To> {
  return value instanceof Promise ? value.then(next) : next(value);
}

function nodeEvaluatorOf(node: PlanNode): NodeEvaluator {
  if (node.kind === 'late') {
    const outcomeOf = (verdict: Verdict): LateResult => {
      if (typeof verdict !== 'boolean') return { passes: false, error: verdict };
      return verdict === node.negated ? FAILS : PASSES;
    };
    return (block, index, entry) => andThen(node.predicate.check(block, index, entry), outcomeOf);
  }

  const evaluate = evaluatorOf(node, MAX_COST_IN_SCANNER);
  const evaluators = 'operands' in node ? node.operands.map(nodeEvaluatorOf) : [];
  const decisive = node.kind === 'any';
  return (block, index, entry) => {
    const result = evaluate(block, index);
    if (result === YES || result === NO) return result === YES ? PASSES : FAILS;
    const evaluateFrom = (position: number, earlier?: ScanError): Eventual<LateResult> =>
      andThen(evaluators[position](block, index, entry), ({ passes, error }) =>
        passes === decisive || position === evaluators.length - 1
          ? { passes, error: earlier ?? error }
          : evaluateFrom(position + 1, earlier ?? error),
      );
    return evaluateFrom(0);
  };
}

/**
 * Returns a function that evaluates the whole filter for an entry. This includes the predicates
 * that the scanner cannot run, such as a caller's function or a command.
 */
export function lateEvaluatorOf(node: PlanNode): LateEvaluator {
  const evaluate = nodeEvaluatorOf(node);
  return (block, index) => {
    let entry: Entry | undefined;
    return evaluate(block, index, () => {
      entry ??= new ListedEntry(block, index);
      return entry;
    });
  };
}

/** How many entries may be evaluated at once. `node` must contain a predicate of kind `late`. */
export function concurrencyOf(node: PlanNode): number {
  const limits = leavesOf(node).flatMap((leaf) =>
    leaf.kind === 'late' ? leaf.predicate.concurrency : [],
  );
  return Math.min(...limits);
}

/**
 * Wraps `evaluate` to cache its results for directories. The `prune` option needs each directory's
 * result twice: to decide whether to list the directory, and whether to enter it.
 */
export function cachedForDirectories(evaluate: LateEvaluator): LateEvaluator {
  const cache = new WeakMap<Block, Eventual<LateResult>[]>();
  return (block, index) => {
    if (block.type(index) !== TypeCode.dir) return evaluate(block, index);
    const outcomes = cache.get(block) ?? [];
    cache.set(block, outcomes);
    outcomes[index] ??= evaluate(block, index);
    return outcomes[index];
  };
}

/**
 * Returns the `shouldDescend` test for the `prune` option. The test keeps the search out of each
 * directory that is itself a result.
 */
export function descendUnlessMatched(
  evaluate: LateEvaluator,
  minDepth: number,
): (block: Block, index: number) => Eventual<boolean> {
  return (block, index) =>
    block.depth(index) < minDepth || andThen(evaluate(block, index), ({ passes }) => !passes);
}

interface Evaluation {
  readonly block: Block;
  readonly index: number;
  outcome: LateResult | undefined;
}

/**
 * A queue of the entries that are being evaluated, in result order. Errors from the scan keep their
 * places among the entries.
 */
class Window {
  private readonly items: (Evaluation | ScanError)[] = [];
  private readonly capacity: number;
  private pending = 0;
  private failure: { error: unknown } | undefined = undefined;
  private wake: (() => void) | undefined = undefined;

  constructor(private readonly concurrency: number) {
    this.capacity = Math.max(MIN_WINDOW, concurrency);
  }

  get isFull(): boolean {
    return this.pending >= this.concurrency || this.items.length >= this.capacity;
  }

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  addError(error: ScanError): void {
    this.items.push(error);
  }

  add(block: Block, index: number, outcome: Eventual<LateResult>): void {
    const evaluation = { block, index, outcome: outcome instanceof Promise ? undefined : outcome };
    this.items.push(evaluation);
    if (!(outcome instanceof Promise)) return;
    this.pending++;
    const onOutcome = (settled: LateResult): void => {
      evaluation.outcome = settled;
      this.pending--;
      this.wake?.();
    };
    outcome.then(onOutcome, (error) => {
      this.failure ??= { error };
      this.wake?.();
    });
  }

  /**
   * Yields the entries whose evaluation has finished, and keeps waiting for more while `mustWait`
   * is true.
   */
  *release(mustWait: () => boolean): Flow {
    for (;;) {
      yield* this.releaseDecided();
      if (this.failure) throw this.failure.error;
      if (!mustWait()) return;
      yield new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  /**
   * `pause` is a promise that the scanner is waiting for. While it is pending, yields the queued
   * entries as their evaluations finish. Then yields `pause`, so that the caller waits for it.
   */
  *releaseDuring(pause: Promise<unknown>): Flow {
    let isOver = false;
    const end = (): void => {
      isOver = true;
      this.wake?.();
    };
    pause.then(end, end);
    yield* this.release(() => !isOver && !this.isEmpty);
    yield pause;
  }

  private *releaseDecided(): Flow {
    for (let item = this.takeDecided(); item; item = this.takeDecided()) {
      if (item instanceof ScanError) {
        yield item;
        continue;
      }
      const { block, index, outcome } = item;
      const indexes = outcome?.passes ? [index] : [];
      while (!outcome?.error && this.continuesBatch(block)) {
        const next = this.items.shift() as Evaluation;
        if (next.outcome?.passes) indexes.push(next.index);
      }
      if (indexes.length > 0) yield new Batch(block, indexes);
      if (outcome?.error) yield outcome.error;
    }
  }

  private takeDecided(): Evaluation | ScanError | undefined {
    const [first] = this.items;
    return first instanceof ScanError || first?.outcome ? this.items.shift() : undefined;
  }

  private continuesBatch(block: Block): boolean {
    const [next] = this.items;
    if (next instanceof ScanError || next?.block !== block) return false;
    return next.outcome !== undefined && !next.outcome.error;
  }
}

/** Keeps the results that pass, in their order, with up to `concurrency` evaluations pending. */
export function* applyLate(flow: Flow, evaluate: LateEvaluator, concurrency: number): Flow {
  const window = new Window(concurrency);
  const isFull = (): boolean => window.isFull;
  for (const item of flow) {
    if (item instanceof Promise) {
      yield* window.releaseDuring(item);
      continue;
    }
    if (item instanceof ScanError) window.addError(item);
    else
      for (const index of item.indexes()) {
        window.add(item.block, index, evaluate(item.block, index));
        if (window.isFull) yield* window.release(isFull);
      }
    yield* window.release(isFull);
  }
  yield* window.release(() => !window.isEmpty);
}
