// The scanner's input, and its progress counters.
import type { CopyProgress } from '../content/duplicates';
import type { Directory } from '../model/directory';
import type { ShouldDescend } from '../model/needs';
import type { Step } from '../model/step-interface';
import type { Engine } from '../read/engine';
import type { Reader, ReadOptions } from '../read/reader';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';

/** Takes a directory by its parent and its name. */
export type DirectoryTest = (parent: Directory, name: ByteString) => boolean;

/** All that the scanner is told. Filters and exclusions reach it only as steps. */
export interface ScanPlan extends ReadOptions {
  /** Undefined means the working directory. */
  readonly roots: readonly ByteString[] | undefined;
  /**
   * Whether the root is taken for a directory without a lookup, which saves a trip to the reader.
   * If it is none, opening it fails. There must be one root, and it must not be listed.
   */
  readonly trustsRoot?: boolean;
  readonly resolvedRoots: ResolvedRoots;
  /** What relative roots start from. Empty for the working directory. */
  readonly base: ByteString;
  readonly minDepth: number;
  readonly maxDepth: number;
  readonly followSymlinks: boolean;
  /**
   * Where the search for loops starts anew: such a directory is entered even if it is its own
   * ancestor, and so are the directories above it. It must hold only down to some depth.
   */
  readonly countsAsRoot?: DirectoryTest;
  /** Whether each directory is entered once only. Needs `depthFirst`. */
  readonly unique: boolean;
  /**
   * Whether the reader may descend by itself. It may not with `shouldDescend`, with `unique`, or
   * in reverse.
   */
  readonly readsSubtrees: boolean;
  /** Whether results are released in tree order, and not as they arrive. */
  readonly depthFirst: boolean;
  /** Whether each level is released before the next, in tree order. Needs `depthFirst`, and no `readsSubtrees`. */
  readonly breadthFirst?: boolean;
  readonly childrenFirst: boolean;
  /** Needs `depthFirst`. */
  readonly shouldDescend: readonly ShouldDescend[];
  /** Whether a directory's failure to open, or its being a loop, is reported. By default all are. */
  readonly reportsOn?: ((directory: Directory) => boolean) | undefined;

  /** Steps that exclude entries below a root. The first list runs before types are looked up. */
  readonly nameExclusions: readonly Step[];
  readonly exclusions: readonly Step[];
  /** Steps that choose what is listed, among the entries within the depth limits. */
  readonly filtering: readonly Step[];
  /** Steps that put siblings in order. */
  readonly siblingOrder: readonly Step[];

  readonly engine: Engine;
  /** Makes a reader to use in place of the engine's. */
  readonly ownReader?: () => Reader;
  /** Whether slow reads may raise the number of workers. */
  readonly mayAddWorkers: boolean;
}

/** Counts what has been released, so it does not depend on how far the scan has read ahead. */
export class Progress {
  directories = 0;
  entries = 0;
  /** The largest number of workers so far. */
  workers = 0;
  /** Whether the depth limit kept the scan out of any directory. */
  hitDepthLimit = false;
  /** Whether the results have reached their limit. */
  hitLimit = false;
  /** The directory that the output waits for. */
  current: Directory | undefined = undefined;
  /** For a search for copies, which reads files once the scan has ended. */
  readonly copies: CopyProgress = {
    bytesRead: 0,
    bytesToGo: 0,
    startTime: undefined,
    extra: undefined,
  };
}
