// What a filter is, and how filters are combined.
import type { Block } from '../model/block';
import type { Entry, TypeSet } from '../model/entry';
import type { FieldSet, TimeField } from '../model/metadata';
import type { Task } from '../model/request';
import type { Selector } from '../model/selection';
import type { BlockState } from '../model/step';
import { OptionError } from '../system/errors';
import type { ByteString } from '../system/text';

/**
 * What a search sets for all of its filters.
 * @internal
 */
export interface FilterOptions {
  /** Left out, each filter applies its own default. */
  readonly caseSensitive?: boolean | undefined;
  readonly timeField?: TimeField;
  readonly base?: ByteString;
  readonly followSymlinks?: boolean;
}

/**
 * What a test needs, from the cheapest to the dearest. Those after `path` must be fetched.
 * @internal
 */
export const Cost = {
  type: 2,
  name: 3,
  path: 4,
  metadata: 5,
  target: 6,
  contents: 7,
  custom: 8,
} as const;

/** @internal */
export interface Predicate {
  /** Returns undefined if it cannot tell, which fails the test whether it is negated or not. */
  readonly check: (block: Block, index: number) => boolean | undefined;
  readonly fields?: FieldSet;
  /** Finds out what `check` needs, where that is more than metadata. */
  readonly fetch?: (state: BlockState, indexes: readonly number[]) => Task;
}

/** A caller's own test. It may be asynchronous, except in a blocking scan. */
export type CustomPredicate = (entry: Entry) => unknown;

/** @internal */
export type Definition =
  | { readonly kind: 'type'; readonly types: TypeSet }
  | { readonly kind: 'text'; readonly cost: number; bind(settings: FilterOptions): Selector }
  | { readonly kind: 'fetched'; readonly cost: number; bind(settings: FilterOptions): Predicate }
  | { readonly kind: 'custom'; readonly predicate: CustomPredicate }
  | { readonly kind: 'not'; readonly operand: Filter }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Filter[] };

/** A test on entries. It is a value: immutable, and usable in any number of searches. */
export class Filter {
  /** @internal */
  constructor(
    /** How it reads, such as `ext(.jpg) or name(IMG*)`. */
    readonly name: string,
    /** @internal */
    readonly definition: Definition,
  ) {}

  toString(): string {
    return this.name;
  }
}

/**
 * A filter that needs nothing fetched.
 * @internal
 */
export function textFilter(
  name: string,
  cost: number,
  bind: (settings: FilterOptions) => Selector,
): Filter {
  return new Filter(name, { kind: 'text', cost, bind });
}

/** @internal */
export function renamed(name: string, { definition }: Filter): Filter {
  return new Filter(name, definition);
}

/** Wherever a filter is taken, a bare function will do. */
export type FilterLike = Filter | CustomPredicate;

/** @internal */
export function toFilter(value: FilterLike): Filter {
  if (value instanceof Filter) return value;
  if (typeof value !== 'function') throw new OptionError('expected a filter or a function');
  return filter(value.name || 'function', value);
}

/** A test of your own, under a name. It runs only for entries that the built-in tests leave open. */
export function filter(label: string, predicate: CustomPredicate): Filter {
  if (typeof label !== 'string' || typeof predicate !== 'function') {
    throw new OptionError('expected a label and a function');
  }
  return new Filter(label, { kind: 'custom', predicate });
}

function combine(kind: 'and' | 'or', filters: FilterLike[]): Filter {
  const operands = filters.map(toFilter);
  if (operands.length === 0) throw new OptionError(`${kind}() costs at min one filter`);
  if (operands.length === 1) return operands[0];
  return new Filter(`(${operands.join(` ${kind} `)})`, { kind, operands });
}

export function and(...filters: FilterLike[]): Filter {
  return combine('and', filters);
}

export function or(...filters: FilterLike[]): Filter {
  return combine('or', filters);
}

/** A test that cannot be answered, as when a stat fails, fails under `not` too. */
export function not(negated: FilterLike): Filter {
  const operand = toFilter(negated);
  return new Filter(`not ${operand}`, { kind: 'not', operand });
}
