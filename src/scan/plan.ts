// The scanner's input, and its progress counters.
import type { CopyProgress } from '../content/duplicates';
import type { Directory } from '../model/directory';
import type { ShouldDescend } from '../model/needs';
import type { Step } from '../model/step-interface';
import type { Engine } from '../read/engine';
import type { Reader, ReadOptions } from '../read/reader';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';

/** A test of a directory, which is given by its parent and its name. */
export type DirectoryTest = (parent: Directory, name: ByteString) => boolean;

/**
 * Everything that the scanner needs as input. Filters and exclusions are given as steps. A step is
 * one pass over a batch of directory entries.
 */
export interface ScanPlan extends ReadOptions {
  /** The paths to scan. Undefined means the working directory. */
  readonly roots: readonly ByteString[] | undefined;
  /**
   * Whether to skip the stat of the root and assume that the root is a directory. If the assumption
   * is wrong, opening the root fails. Allowed only if there is one root, and the root itself is not
   * among the results.
   */
  readonly trustsRoot?: boolean;
  readonly resolvedRoots: ResolvedRoots;
  /** The directory that relative roots start from. Empty for the working directory. */
  readonly base: ByteString;
  readonly minDepth: number;
  readonly maxDepth: number;
  readonly followSymlinks: boolean;
  /**
   * Selects directories at which loop detection starts afresh, as it does at a root. The scan may
   * enter such a directory even if it has been there before, and links inside it may lead to its
   * ancestors. The test must return false beyond some depth, or the scan would never end.
   */
  readonly countsAsRoot?: DirectoryTest;
  /** Whether a directory that several paths lead to is entered only once. Requires `depthFirst`. */
  readonly unique: boolean;
  /**
   * Whether the reader may enter subdirectories without asking the scanner. Must be false if the
   * plan uses `shouldDescend` or `unique`, or if the scan runs in reverse order.
   */
  readonly readsSubtrees: boolean;
  /** Whether results are yielded in tree order. If false, results are yielded as they arrive. */
  readonly depthFirst: boolean;
  /**
   * Whether all results of one depth are yielded, in tree order, before the next depth. Requires
   * `depthFirst` to be true and `readsSubtrees` to be false.
   */
  readonly breadthFirst?: boolean;
  readonly childrenFirst: boolean;
  /** Tests that must all pass before the scan enters a directory. Requires `depthFirst`. */
  readonly shouldDescend: readonly ShouldDescend[];
  /**
   * Given a directory that failed to open or that forms a loop, returns whether to report the
   * error. By default every such error is reported.
   */
  readonly reportsOn?: ((directory: Directory) => boolean) | undefined;

  /**
   * Steps that exclude entries, but never a root. `nameExclusions` run first. `exclusions` run
   * after the scanner has looked up any entry types that the directory listing did not give.
   */
  readonly nameExclusions: readonly Step[];
  readonly exclusions: readonly Step[];
  /** Steps that choose what is listed, among the entries within the depth limits. */
  readonly filtering: readonly Step[];
  /** Steps that sort the entries within each directory. */
  readonly siblingOrder: readonly Step[];

  readonly engine: Engine;
  /** Creates a custom directory reader, to use instead of the native or node:fs reader. */
  readonly ownReader?: () => Reader;
  /** Whether the scan may add workers when reads are slow. */
  readonly mayAddWorkers: boolean;
}

/**
 * A scan's counters. A directory or entry is counted when the output reaches it, not when it is
 * read. The counts therefore do not depend on how far the scan has read ahead.
 */
export class Progress {
  directories = 0;
  entries = 0;
  /** The largest number of workers so far. */
  workers = 0;
  /** Whether the depth limit kept the scan out of any directory. */
  hitDepthLimit = false;
  /** Whether the number of results has reached the `limit` option. */
  hitLimit = false;
  /** The directory whose contents the output is waiting for. */
  current: Directory | undefined = undefined;
  /** The progress of a search for duplicates, which reads files after the scan has ended. */
  readonly copies: CopyProgress = {
    bytesRead: 0,
    bytesToGo: 0,
    startTime: undefined,
    extra: undefined,
  };
}
