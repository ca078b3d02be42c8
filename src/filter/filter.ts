import type { Block } from '../core/block';
import type { BlockState } from '../core/block-state';
import type { Clock } from '../core/clock';
import type { Entry } from '../core/entry';
import type { TypeSet } from '../core/entry-type';
import { OptionError } from '../core/errors';
import type { FieldSet } from '../core/metadata';
import type { Task } from '../core/request';
import type { Selector } from '../core/selection';
import type { ByteString } from '../core/text';

/**
 * What a search sets for all of its filters.
 * @internal
 */
export interface Settings {
  /** Left out, each filter applies its own default. */
  readonly caseSensitive?: boolean | undefined;
  readonly clock?: Clock;
  readonly base?: ByteString;
  readonly followSymlinks?: boolean;
}

/**
 * What a test needs, from the cheapest to the dearest. Those after `path` must be fetched.
 * @internal
 */
export const Need = {
  type: 2,
  name: 3,
  path: 4,
  metadata: 5,
  target: 6,
  contents: 7,
  caller: 8,
} as const;

/** @internal */
export interface Test {
  /** Returns undefined if it cannot tell, which fails the test whether it is negated or not. */
  readonly check: (block: Block, index: number) => boolean | undefined;
  readonly fields?: FieldSet;
  /** Finds out what `check` needs, where that is more than metadata. */
  readonly fetch?: (state: BlockState, indexes: readonly number[]) => Task;
}

/** A caller's own test. It may be asynchronous, except in a blocking scan. */
export type Predicate = (entry: Entry) => unknown;

/** @internal */
export type Definition =
  | { readonly kind: 'type'; readonly types: TypeSet }
  | { readonly kind: 'text'; readonly need: number; bind(settings: Settings): Selector }
  | { readonly kind: 'test'; readonly need: number; bind(settings: Settings): Test }
  | { readonly kind: 'caller'; readonly predicate: Predicate }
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
  need: number,
  bind: (settings: Settings) => Selector,
): Filter {
  return new Filter(name, { kind: 'text', need, bind });
}

/** @internal */
export function requireText(what: string, values: readonly unknown[]): void {
  if (values.length === 0 || values.some((value) => typeof value !== 'string' || value === '')) {
    throw new OptionError(`expected ${what}`);
  }
}

/** @internal */
export function renamed(name: string, { definition }: Filter): Filter {
  return new Filter(name, definition);
}
