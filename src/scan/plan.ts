import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import type { Step } from '../model/step';
import type { Engine } from '../read/engine';
import type { ReadOptions } from '../read/reader';
import type { ByteString } from '../system/text';

/** Asked, when its turn comes, whether the directory at this entry may be entered. */
export type ShouldDescend = (block: Block, index: number) => boolean | Promise<boolean>;

/** All that the scanner is told. It knows nothing of flags, filters or printing. */
export interface ScanPlan extends ReadOptions {
  /** Without any, the working directory. */
  readonly roots: readonly ByteString[] | undefined;
  /** What relative roots start from. Empty for the working directory. */
  readonly base: ByteString;
  readonly minDepth: number;
  readonly maxDepth: number;
  readonly followSymlinks: boolean;
  /** Whether each directory is entered once only. Needs `depthFirst`. */
  readonly unique: boolean;
  /** Whether the reader may descend by itself. Gates, `unique` and any other order of the tree rule that out. */
  readonly readsSubtrees: boolean;
  /** Whether results are released in tree order, and not as they arrive. */
  readonly depthFirst: boolean;
  readonly childrenFirst: boolean;
  /** They need `depthFirst`. */
  readonly shouldDescend: readonly ShouldDescend[];

  /** StepPlan for all entries below a root: before their types are awaited, and after. */
  readonly nameExclusions: readonly Step[];
  readonly exclusions: readonly Step[];
  /** StepPlan that choose what is listed, among the entries within the depth limits. */
  readonly filtering: readonly Step[];
  /** StepPlan that put siblings in order. */
  readonly siblingOrder: readonly Step[];

  readonly engine: Engine;
  /** Whether slow reads may raise the number of workers. */
  readonly mayAddWorkers: boolean;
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
  current: Directory | undefined = undefined;
}
