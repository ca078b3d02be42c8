import type { ByteString } from './core/text';
import type { Filter } from './filter/filter';
import type { Engine } from './read/engine';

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
}

export function deepestLevel({ recursive, maxDepth }: SearchOptions): number {
  return recursive ? (maxDepth ?? Number.POSITIVE_INFINITY) : 1;
}
