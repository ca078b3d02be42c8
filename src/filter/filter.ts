import type { TypeSet } from '../core/entry-type';
import { OptionError } from '../core/errors';
import type { Listing } from '../core/listing';

/**
 * What a search sets for all of its filters.
 * @internal
 */
export interface Settings {
  /** Left out, each filter applies its own default. */
  readonly caseSensitive?: boolean | undefined;
}

/** @internal */
export type Check = (listing: Listing, index: number) => boolean;

/** @internal */
export type Definition =
  | { readonly kind: 'type'; readonly types: TypeSet }
  | { readonly kind: 'name' | 'path'; bind(settings: Settings): Check }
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

/** @internal */
export function requireText(what: string, values: readonly unknown[]): void {
  if (values.length === 0 || values.some((value) => typeof value !== 'string' || value === '')) {
    throw new OptionError(`expected ${what}`);
  }
}
