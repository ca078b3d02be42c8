// The interface of the scanner's steps, and the state of a block that they work on.
import { describeErrno, isVanished } from '../system/errors';
import type { Block } from './block';
import type { Directory } from './directory';
import { typeOfMode } from './entry';
import { type ScanError, systemError } from './errors';
import { Field, type FieldSet, Metadata } from './metadata';
import type { FileRequest, Task } from './request';
import { without } from './selection';
import type { Stops } from './stops';

/** 0, 1, 2 and so on, up to the size of a full block. Slicing it costs far less than a loop. */
const INDEXES: number[] = [];
const MAX_SHARED_INDEXES = 4096;

/** One step in deciding which entries of a block are listed, and which are entered. */
export interface Step {
  readonly label: string;
  /** Only a step that needs the file system returns a task. */
  run(state: BlockState): Task | undefined;
  /**
   * The stop conditions for the subtree at this directory. A step that can keep the walk out of a
   * directory must give them, since everywhere else the reader descends before the step has run.
   */
  stops?(directory: Directory): Stops;
  /** For --why: the reason why the step has just rejected an entry, worded to follow its path. */
  why?(block: Block, index: number): string;
}

/** An error that belongs to no kept entry. */
export interface BlockError {
  /** The error is placed before the first entry whose index is at least this. */
  readonly before: number;
  readonly error: ScanError;
}

export function allIndexes(count: number): readonly number[] {
  if (count > MAX_SHARED_INDEXES) return new Array<number>(count).fill(0).map((_, index) => index);
  while (INDEXES.length < count) INDEXES.push(INDEXES.length);
  return count === MAX_SHARED_INDEXES ? INDEXES : INDEXES.slice(0, count);
}

/** What the steps have decided so far about the entries of a block. */
export class BlockState {
  /** Entries that exist and are not excluded. Directories among them are entered. */
  kept: readonly number[];
  /** The kept entries that are to be listed; all of them until a step says otherwise. */
  matches: readonly number[] | undefined = undefined;
  /** Holes that are kept, but not to be entered. */
  notEntered: Set<number> | undefined = undefined;
  errors: Map<number, ScanError> | undefined = undefined;
  blockErrors: BlockError[] | undefined = undefined;

  constructor(
    readonly block: Block,
    /** The metadata that this search keeps for an entry. */
    readonly fields: FieldSet,
    /** Whether the depth limits let an entry be listed. By default they allow all. */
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

  /** Takes ascending indexes, and must come before `rearrange`. */
  exclude(indexes: readonly number[]): undefined {
    this.kept = without(this.kept, indexes);
    this.matches &&= without(this.matches, indexes);
  }

  /** Excludes the entries that fail a test. */
  keep(isKept: (index: number) => boolean): undefined {
    this.kept = this.kept.filter(isKept);
    this.matches &&= this.matches.filter(isKept);
  }

  /** An entry keeps its first error: later ones follow from it. */
  report(index: number, error: ScanError): void {
    this.errors ??= new Map();
    if (!this.errors.has(index)) this.errors.set(index, error);
  }

  reportFailure(index: number, operation: ScanError['operation'], errno: number): void {
    const { block } = this;
    // Entering it would fail in the same way, and say so a second time.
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
   * Fetches the metadata that is missing. An entry that has vanished is dropped, and other failures
   * are reported. The stat's type replaces the directory entry's, which is wrong for a mount point.
   */
  *fetchMetadata(indexes: readonly number[]): Task {
    if (indexes.length === 0) return;
    const { block, metadata } = this;
    const missing = indexes.filter((index) => !metadata.has(index) && !metadata.error(index));
    if (missing.length > 0) {
      // A followed link has its metadata already, unless it is the start of a whole, alone in its block.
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
