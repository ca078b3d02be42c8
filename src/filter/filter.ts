// The `Filter` type, and the functions that combine filters.
import type { Block } from '../model/block';
import type { Entry, TypeSet } from '../model/entry';
import type { ScanError } from '../model/errors';
import type { FieldSet, TimeField } from '../model/metadata';
import type { Task } from '../model/request';
import type { Selector } from '../model/selection';
import type { BlockState } from '../model/step-interface';
import type { Engine } from '../read/engine';
import type { Requester } from '../read/requester';
import type { ResolvedRoots } from '../read/resolved-roots';
import { OptionError } from '../system/errors';
import { isThenable } from '../system/event-loop';
import type { ByteString } from '../system/text';
import type { Glob } from './glob';

/** How many calls of a caller's asynchronous predicate may be pending at once. */
const CUSTOM_CONCURRENCY = 16;

/**
 * The options of a search that apply to all of its filters.
 * @internal
 */
export interface FilterOptions {
  /** Whether patterns are case-sensitive. If undefined, each filter applies its own default. */
  readonly caseSensitive?: boolean | undefined;
  readonly timeField?: TimeField;
  readonly base?: ByteString;
  readonly followSymlinks?: boolean;
  readonly engine?: Engine;
  readonly workers?: number;
  readonly whole?: boolean;
  readonly diskUsage?: boolean;
  /**
   * Makes the `empty` filter pass every directory. A removal uses this option to find the
   * directories that would match once emptied.
   */
  readonly assumeEmpty?: boolean;
  /**
   * The state that filters share with the rest of the search. Absent only when a filter is built
   * just to validate its value.
   */
  readonly search?: {
    readonly roots: ResolvedRoots;
    readonly requester: Requester;
    readonly directorySizes?:
      | {
          of(block: Block, index: number): number;
          isComplete(block: Block, index: number): boolean;
        }
      | undefined;
  };
}

/**
 * Ranks predicates by the cost of the data that they read, cheapest first. Every cost greater than
 * `path` needs I/O or a call to a user-supplied function. Each kind of data has its own cost, so
 * expensive data is fetched only if cheaper data cannot decide whether an entry matches. The values
 * 0 and 1 are reserved for NO and YES in planner.ts. @internal
 */
export const Cost = {
  type: 2,
  name: 3,
  path: 4,
  metadata: 5,
  linkText: 6,
  target: 7,
  readable: 8,
  writable: 9,
  entries: 10,
  firstBytes: 11,
  mimeType: 12,
  custom: 13,
} as const;

/**
 * Predicates up to this cost run as part of the directory scan. Costlier predicates run in a later
 * stage, on the entries that the scan yields.
 * @internal
 */
export const MAX_COST_IN_SCANNER = Cost.firstBytes;

/**
 * What a predicate's answer depends on: only the entry being tested (`entry`), a link's target too
 * (`linkTarget`), or other entries too (`otherEntries`). With `linkTarget` or `otherEntries`,
 * removing one entry could change the answer for another entry.
 * @internal
 */
export type Dependence = 'entry' | 'linkTarget' | 'otherEntries';

/** @internal */
export interface Predicate {
  readonly dependsOn: Dependence;
  /**
   * Tests an entry. Returns undefined if the answer is unknown, and the entry then fails even if
   * the predicate is negated.
   */
  readonly check: (block: Block, index: number) => boolean | undefined;
  readonly fields?: FieldSet;
  /** Whether `check` reads the search's `directorySizes`. */
  readonly readsWholeSizes?: boolean;
  /** Fetches the data that `check` reads. May be left out if `check` reads only metadata. */
  readonly fetch?: Fetch;
}

/** @internal */
export type Fetch = (state: BlockState, indexes: readonly number[]) => Task;

/**
 * The answer of a slow or asynchronous predicate. An error or undefined means that the answer is
 * unknown, and the entry then fails even if the predicate is negated.
 * @internal
 */
export type Verdict = boolean | ScanError | undefined;

/**
 * A predicate that may be slow or asynchronous. It runs outside the directory scan, in a later
 * stage that receives the entries the scan has found.
 * @internal
 */
export interface LatePredicate {
  readonly dependsOn: Dependence;
  check(block: Block, index: number, entry: () => Entry): Verdict | Promise<Verdict>;
  /** How many checks may be pending at once. */
  readonly concurrency: number;
  /** The metadata fields that `check` reads. */
  readonly fields?: FieldSet;
}

/**
 * A predicate that the library's user writes. It may be asynchronous, except with synchronous
 * methods such as `pathsSync`.
 */
export type CustomPredicate = (entry: Entry) => unknown;

/** @internal */
type Definition =
  | { readonly kind: 'type'; readonly types: TypeSet; readonly typesOfWholes?: TypeSet }
  | { readonly kind: 'text'; readonly cost: number; bind(options: FilterOptions): Selector }
  | { readonly kind: 'globs'; readonly cost: number; bind(options: FilterOptions): readonly Glob[] }
  | { readonly kind: 'fetched'; readonly cost: number; bind(options: FilterOptions): Predicate }
  | { readonly kind: 'late'; readonly cost: number; bind(options: FilterOptions): LatePredicate }
  | { readonly kind: 'not'; readonly operand: Filter }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Filter[] };

/** A condition on entries. A filter is immutable, and can be used in any number of searches. */
export class Filter {
  /** @internal */
  constructor(
    /** A description of the filter, such as `ext(.jpg) or name(IMG*)`. */
    readonly name: string,
    /** @internal */
    readonly definition: Definition,
    /**
     * A warning that the filter may not do what the user meant, for the command to print.
     * @internal
     */
    readonly warning?: string,
  ) {}

  toString(): string {
    return this.name;
  }
}

/**
 * A filter on the name or the path, which needs no I/O.
 * @internal
 */
export function textFilter(
  name: string,
  cost: number,
  bind: (options: FilterOptions) => Selector,
): Filter {
  return new Filter(name, { kind: 'text', cost, bind });
}

/** @internal */
export function renamed(name: string, { definition }: Filter): Filter {
  return new Filter(name, definition);
}

/** A plain function is accepted wherever a filter is. */
export type FilterLike = Filter | CustomPredicate;

/** @internal */
export function toFilter(value: FilterLike): Filter {
  if (value instanceof Filter) return value;
  if (typeof value !== 'function') throw new OptionError('expected a filter or a function');
  return filter(value.name || 'function', value);
}

/**
 * Wraps your own predicate in a filter with a label. The predicate is called for an entry only if
 * the built-in filters alone cannot decide whether the entry matches.
 */
export function filter(label: string, predicate: CustomPredicate): Filter {
  if (typeof label !== 'string' || typeof predicate !== 'function') {
    throw new OptionError('expected a label and a function');
  }
  const check: LatePredicate['check'] = (_block, _index, entry) => {
    const result = predicate(entry());
    return isThenable(result) ? Promise.resolve(result).then(Boolean) : Boolean(result);
  };
  const bind = (): LatePredicate => ({
    dependsOn: 'otherEntries',
    check,
    concurrency: CUSTOM_CONCURRENCY,
  });
  return new Filter(label, { kind: 'late', cost: Cost.custom, bind });
}

function combine(kind: 'and' | 'or', filters: FilterLike[]): Filter {
  const operands = filters.map(toFilter);
  if (operands.length === 0) throw new OptionError(`${kind}() needs at least one filter`);
  if (operands.length === 1) return operands[0];
  return new Filter(`(${operands.join(` ${kind} `)})`, { kind, operands });
}

export function and(...filters: FilterLike[]): Filter {
  return combine('and', filters);
}

export function or(...filters: FilterLike[]): Filter {
  return combine('or', filters);
}

/**
 * Negates a filter. An entry that cannot be evaluated, as when its stat fails, fails both the
 * filter and its negation.
 */
export function not(negated: FilterLike): Filter {
  const operand = toFilter(negated);
  return new Filter(`not ${operand}`, { kind: 'not', operand });
}
