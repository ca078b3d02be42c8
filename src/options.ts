import { OptionError } from './core/errors';
import type { FieldSet } from './core/metadata';
import type { ByteString } from './core/text';
import type { Filter } from './filter/filter';
import type { ErrorHandler } from './library/error-policy';
import type { Engine } from './read/engine';
import type { ScanPlan } from './scan/plan';

/** A search as plain data. The builder checks it; the pipeline runs it. */
export interface SearchOptions {
  /** Left out, the working directory. */
  readonly roots?: readonly ByteString[];
  readonly recursive?: boolean;
  readonly minDepth?: number;
  readonly maxDepth?: number;
  readonly followSymlinks?: boolean;
  readonly only?: 'file' | 'dir';
  readonly filters?: readonly Filter[];
  readonly unsorted?: boolean;
  readonly engine?: Engine;
  readonly workers?: number;
  readonly signal?: AbortSignal;
  readonly onError?: ErrorHandler;

  // Not the user's to set: what a consumer of the results needs.
  /** Metadata that every result must come with. */
  readonly resultFields?: FieldSet;
  readonly mayEnter?: ScanPlan['mayEnter'];
}

export function deepestLevel({ recursive, maxDepth }: SearchOptions): number {
  return recursive ? (maxDepth ?? Number.POSITIVE_INFINITY) : 1;
}

export function refuseContradictions(options: SearchOptions): void {
  const deepest = deepestLevel(options);
  if (options.minDepth !== undefined && options.minDepth > deepest) {
    throw new OptionError(
      `the minimum depth, ${options.minDepth}, is above the maximum, ${deepest}`,
    );
  }
}
