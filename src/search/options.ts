import type { Copies } from '../content/duplicates';
import type { Filter } from '../filter/filter';
import type { GivenFile } from '../ignore/apply-rules';
import type { ErrorHandler } from '../model/errors';
import type { TimeField } from '../model/metadata';
import { type Sort, sortKey } from '../order/sort';
import type { Engine } from '../read/engine';
import type { Shard } from '../shard/partition';
import { OptionError } from '../system/errors';
import type { ByteString } from '../system/text';

/** A search's options as plain data. The builder validates the options, and the pipeline runs them. */
export interface SearchOptions {
  /** The paths to search. The default is the working directory. */
  readonly roots?: readonly ByteString[];
  readonly base?: ByteString;
  readonly absolute?: boolean;
  readonly recursive?: boolean;
  readonly minDepth?: number;
  readonly maxDepth?: number;
  readonly followSymlinks?: boolean;
  readonly unique?: boolean;
  readonly oneFileSystem?: boolean;
  readonly excludes?: readonly string[];
  /** Names of marker files. A directory that holds a marker file is excluded. */
  readonly markers?: readonly string[];
  readonly noHidden?: boolean;
  readonly gitignore?: boolean;
  readonly ignoreFiles?: readonly GivenFile[];
  /**
   * Whether the results feed an action, such as removal. If so, a directory whose ignore file
   * cannot be read is skipped.
   */
  readonly isForAction?: boolean;
  /**
   * Folders that actions must not touch. Their files are left out of the results. But a search for
   * duplicates still compares those files: it may list one in a group of duplicates, or treat
   * one as the original to keep.
   */
  readonly keep?: readonly ByteString[];
  /** The destination of a move, which is not searched. */
  readonly moveTo?: ByteString;
  readonly prune?: boolean;
  /** Whether a matching directory is one result that stands for all its contents. Requires `prune`. */
  readonly whole?: boolean;
  readonly diskUsage?: boolean;
  readonly shard?: Shard;

  readonly only?: 'file' | 'dir';
  readonly filters?: readonly Filter[];
  readonly caseSensitive?: boolean;
  readonly timeField?: TimeField;

  readonly sort?: Sort;
  readonly reverse?: boolean;
  readonly childrenFirst?: boolean;
  readonly unsorted?: boolean;
  readonly limit?: number;
  /** Narrows the results to files with equal contents. */
  readonly copies?: Copies;

  readonly engine?: Engine;
  readonly workers?: number;
  readonly signal?: AbortSignal;
  readonly onError?: ErrorHandler;
}

export function maxDepthOf({ recursive, maxDepth }: SearchOptions): number {
  return recursive ? (maxDepth ?? Number.POSITIVE_INFINITY) : 1;
}

export function checkConsistency(options: SearchOptions): void {
  const { unsorted, sort, reverse, childrenFirst } = options;
  if (unsorted && (sort || reverse || childrenFirst))
    throw new OptionError('an unsorted search cannot also have an order');
  if (childrenFirst && sortKey(sort))
    throw new OptionError(`children can come first only in the tree's order, not by ${sort}`);
  if (options.shard && (options.unique || options.copies))
    throw new OptionError(
      'a shard cannot tell what is unique or a copy, which takes the whole search',
    );
  if (options.copies && (options.whole || options.diskUsage))
    throw new OptionError(
      'a search for copies compares single files by their lengths, not wholes or disk usage',
    );
  const deepest = maxDepthOf(options);
  if (options.minDepth !== undefined && options.minDepth > deepest) {
    throw new OptionError(
      `the minimum depth, ${options.minDepth}, is above the maximum, ${deepest}`,
    );
  }
}
