import type { TypeSet } from '../core/entry-type';
import type { Folder } from '../core/folder';
import type { Listing } from '../core/listing';
import type { FieldSet } from '../core/metadata';
import type { Rule } from '../core/review';
import type { ByteString } from '../core/text';
import type { Engine } from '../read/engine';
import type { Waiting } from '../read/reader';

/** Asked, when its turn comes, whether the directory at this entry may be entered. */
export type Gate = (listing: Listing, index: number) => boolean | Promise<boolean>;

/** All that the scanner is told. It knows nothing of flags, filters or printing. */
export interface ScanPlan {
  /** Without any, the working directory. */
  readonly roots: readonly ByteString[] | undefined;
  /** What relative roots start from. Empty for the working directory. */
  readonly base: ByteString;
  readonly minDepth: number;
  readonly maxDepth: number;
  readonly followSymlinks: boolean;
  /** Whether each directory is entered once only. Needs `depthFirst`. */
  readonly unique: boolean;
  /** Whether siblings are in order. */
  readonly sorted: boolean;
  /** Whether results are released in tree order, and not as they arrive. */
  readonly depthFirst: boolean;
  readonly childrenFirst: boolean;
  /** They need `depthFirst`. */
  readonly gates: readonly Gate[];

  /** Rules for all entries below a root: before their types are settled, and after. */
  readonly screening: readonly Rule[];
  readonly exclusions: readonly Rule[];
  /** Rules that choose what is listed, among the entries within the depth limits. */
  readonly selection: readonly Rule[];
  /** Rules that put siblings in order. */
  readonly arrangement: readonly Rule[];
  /** The metadata that rules and later stages read, and the types that are sure to need it. */
  readonly fields: FieldSet;
  readonly statTypes: TypeSet;

  readonly engine: Engine;
  readonly workers: number;
  readonly mayAddWorkers: boolean;
  readonly waiting: Waiting;
}

/** Counts what has been released, so it does not depend on how far the scan has read ahead. */
export class Progress {
  directories = 0;
  entries = 0;
  /** The most that the pool has had. */
  workers = 0;
  /** Directories that the depth limit kept the scan out of. */
  cutOff = false;
  /** The directory that the output waits for. */
  current: Folder | undefined = undefined;
  /** A thread that has a spinner and its signals to look after must not be caught in a slow read. */
  isOnScreen = false;
}
