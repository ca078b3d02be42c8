// Defines `Step`, one pass of the scanner over a batch of directory entries, and `BlockState`,
// which records what the steps have decided about those entries.
import { describeErrno, isVanished } from '../system/errors';
import type { Block } from './block';
import type { Directory } from './directory';
import { typeOfMode } from './entry';
import { type ScanError, systemError } from './errors';
import { Field, type FieldSet, Metadata } from './metadata';
import type { FileRequest, Task } from './request';
import { without } from './selection';
import type { Stops } from './stops';

/**
 * The numbers 0, 1, 2 and so on, up to the size of a full block. Slicing this array costs far less
 * than filling a new array in a loop.
 */
const INDEXES: number[] = [];
const MAX_SHARED_INDEXES = 4096;

/**
 * One pass over a batch of directory entries (a `Block`). Together, the steps decide which entries
 * are listed and which directories are entered.
 */
export interface Step {
  readonly label: string;
  /** Applies the step to a block. Returns a task only if the step needs the file system. */
  run(state: BlockState): Task | undefined;
  /**
   * The directory reader descends into subdirectories automatically, before any step runs. So a
   * step that can keep the scan out of a directory must implement this method. Returns conditions
   * that tell the reader which subdirectories of `directory` to leave unread.
   */
  stops?(directory: Directory): Stops;
  /**
   * For --why: explains why this step has just rejected an entry. The text is printed after the
   * entry's path, as in "PATH is on another file system".
   */
  why?(block: Block, index: number): string;
}

/** An error that belongs to no single entry of a batch (`Block`), such as a missing search root. */
export interface BlockError {
  /** The error is output just before the first entry whose index is at least this number. */
  readonly before: number;
  readonly error: ScanError;
}

export function allIndexes(count: number): readonly number[] {
  if (count > MAX_SHARED_INDEXES) return new Array<number>(count).fill(0).map((_, index) => index);
  while (INDEXES.length < count) INDEXES.push(INDEXES.length);
  return count === MAX_SHARED_INDEXES ? INDEXES : INDEXES.slice(0, count);
}

/** What the scan's steps have decided so far about a batch of directory entries (a `Block`). */
export class BlockState {
  /**
   * The indexes of the entries that exist and are not excluded. The scan enters the directories
   * among these entries.
   */
  kept: readonly number[];
  /** The indexes of the kept entries that are to be listed. Undefined means all kept entries. */
  matches: readonly number[] | undefined = undefined;
  /**
   * The indexes of the directories that the scan must not enter, although they are not excluded.
   */
  notEntered: Set<number> | undefined = undefined;
  errors: Map<number, ScanError> | undefined = undefined;
  blockErrors: BlockError[] | undefined = undefined;

  constructor(
    readonly block: Block,
    /** The metadata fields that this search stores for an entry. */
    readonly fields: FieldSet,
    /** Whether the depth limits let an entry be listed. By default every entry may be listed. */
    readonly isListable?: (index: number) => boolean,
  ) {
    this.kept = allIndexes(block.count);
    if (isListable) this.matches = this.kept.filter(isListable);
  }

  doNotEnter(index: number): void {
    this.notEntered ??= new Set();
    this.notEntered.add(index);
  }

  ofType(type: number): readonly number[] {
    return this.block.ofTypes(1 << type, this.kept);
  }

  holes(): number[] {
    return this.kept.filter((index) => this.block.isHole(index));
  }

  rearrange(arrange: (indexes: readonly number[]) => number[]): undefined {
    this.kept = arrange(this.kept);
    this.matches &&= arrange(this.matches);
  }

  /** Excludes entries. `indexes` must be ascending, and `rearrange` must not have been called yet. */
  exclude(indexes: readonly number[]): undefined {
    this.kept = without(this.kept, indexes);
    this.matches &&= without(this.matches, indexes);
  }

  /** Excludes the entries that fail a test. */
  keep(isKept: (index: number) => boolean): undefined {
    this.kept = this.kept.filter(isKept);
    this.matches &&= this.matches.filter(isKept);
  }

  /**
   * Records an entry's error. Only the first error is kept, because later errors result from the
   * first.
   */
  report(index: number, error: ScanError): void {
    this.errors ??= new Map();
    if (!this.errors.has(index)) this.errors.set(index, error);
  }

  reportFailure(index: number, operation: ScanError['operation'], errno: number): void {
    const { block } = this;
    // If an open failed or permission was denied, do not enter the directory. Entering would fail
    // in the same way, and the error would be reported twice.
    if (operation === 'open' || describeErrno(errno).code === 'EACCES') this.doNotEnter(index);
    this.report(index, systemError(block.path(index), block.depth(index), operation, errno));
  }

  request(kind: FileRequest['kind'], indexes: readonly number[]): FileRequest {
    const { block, fields } = this;
    const names = indexes.map((index) => block.rawName(index));
    return { kind, names, directoryRows: indexes.map((index) => block.parentRow(index)), fields };
  }

  get metadata(): Metadata {
    this.block.metadata ??= Metadata.empty(this.fields, this.block.count);
    return this.block.metadata;
  }

  /**
   * Fetches metadata for the entries that lack it. An entry that has vanished is dropped, and other
   * failures are reported. The type from the stat replaces the type from the directory listing,
   * which can be wrong for a mount point.
   */
  *fetchMetadata(indexes: readonly number[]): Task {
    if (indexes.length === 0) return;
    const { block, metadata } = this;
    const missing = indexes.filter((index) => !metadata.has(index) && !metadata.error(index));
    if (missing.length > 0) {
      // Use lstat, because a symbolic link that the scan followed normally has its target's
      // metadata already. The exception is a link that `ContentsScanner` starts from. That link
      // arrives alone in `block`, and its target still needs a stat.
      const kind = block.count === 1 && block.followed?.has(0) ? 'stat' : 'lstat';
      const response = yield this.request(kind, missing);
      missing.forEach((index, row) => {
        metadata.copyRow(index, response.metadata, row);
        if (metadata.has(index)) block.setType(index, typeOfMode(metadata.get(index, Field.mode)));
      });
    }

    const vanished: number[] = [];
    for (const index of indexes.filter((each) => metadata.error(each))) {
      const errno = metadata.error(index);
      if (isVanished(errno)) vanished.push(index);
      else this.reportFailure(index, 'stat', errno);
    }
    this.exclude(vanished);
  }
}
