import { causeOf, meansVanished, type ScanError, systemError } from './errors';
import type { Listing } from './listing';
import { type FieldSet, Metadata } from './metadata';
import type { Inquiry, Question } from './question';

/** One step in deciding a listing's fate. Only a step that needs the file system returns an inquiry. */
export type Rule = (review: Review) => Inquiry | undefined;

export interface NamedRule {
  readonly label: string;
  readonly rule: Rule;
  /** What it has against an entry that it has just barred, in words that follow the entry's path. */
  why?(listing: Listing, index: number): string;
}

/** Most directories are small, and those of one size share one array. */
const SHARED_INDEXES = new Array<number[] | undefined>(256).fill(undefined);

function allIndexes(count: number): readonly number[] {
  const isSmall = count < SHARED_INDEXES.length;
  const shared = isSmall ? SHARED_INDEXES[count] : undefined;
  if (shared) return shared;
  const indexes = new Array<number>(count);
  for (let index = 0; index < count; index++) indexes[index] = index;
  if (isSmall) SHARED_INDEXES[count] = indexes;
  return indexes;
}

/** What the rules have decided so far about the entries of a listing. */
export class Review {
  /** Entries that exist and are not excluded. Directories among them are entered. */
  present: readonly number[];
  /** The present entries that are to be listed; all of them until a rule says otherwise. */
  matches: readonly number[] | undefined = undefined;
  /** Directories that are not to be entered. */
  sealed: Set<number> | undefined = undefined;
  problems: Map<number, ScanError> | undefined = undefined;
  /** Errors that belong to no present entry. They come before all. */
  notes: ScanError[] | undefined = undefined;

  constructor(
    readonly listing: Listing,
    /** The metadata that this search keeps for an entry. */
    readonly fields: FieldSet,
  ) {
    this.present = allIndexes(listing.count);
  }

  seal(index: number): void {
    this.sealed ??= new Set();
    this.sealed.add(index);
  }

  ofType(type: number): number[] {
    return this.present.filter((index) => this.listing.type(index) === type);
  }

  rearrange(arrange: (indexes: readonly number[]) => number[]): undefined {
    this.present = arrange(this.present);
    this.matches &&= arrange(this.matches);
  }

  exclude(isExcluded: (index: number) => boolean): undefined {
    const { present } = this;
    let kept: number[] | undefined; // Most directories lose nothing, and need no new array.
    for (let position = 0; position < present.length; position++) {
      if (isExcluded(present[position])) kept ??= present.slice(0, position);
      else kept?.push(present[position]);
    }
    if (!kept) return;
    this.present = kept;
    this.matches &&= this.matches.filter((index) => !isExcluded(index));
  }

  /** An entry keeps its first problem: later ones follow from it. */
  report(index: number, problem: ScanError): void {
    this.problems ??= new Map();
    if (!this.problems.has(index)) this.problems.set(index, problem);
  }

  reportFailure(index: number, operation: ScanError['operation'], errno: number): void {
    const { listing } = this;
    // Entering it would fail in the same way, and say so a second time.
    if (operation === 'open' || causeOf(errno).code === 'EACCES') this.seal(index);
    this.report(index, systemError(listing.path(index), listing.folder.depth, operation, errno));
  }

  question(kind: Question['kind'], indexes: readonly number[]): Question {
    return {
      kind,
      names: indexes.map((index) => this.listing.rawName(index)),
      fields: this.fields,
    };
  }

  get metadata(): Metadata {
    this.listing.metadata ??= Metadata.empty(this.fields, this.listing.count);
    return this.listing.metadata;
  }

  /** Fetches what is missing. An entry that has vanished is dropped; other failures are reported. */
  *fetchMetadata(indexes: readonly number[]): Inquiry {
    if (indexes.length === 0) return;
    const { metadata } = this;
    const missing = indexes.filter((index) => !metadata.has(index) && !metadata.error(index));
    if (missing.length > 0) {
      const answer = yield this.question('lstat', missing);
      for (const [row, index] of missing.entries()) metadata.copyRow(index, answer.metadata, row);
    }

    const vanished = new Set<number>();
    for (const index of indexes) {
      const errno = metadata.error(index);
      if (errno === 0) continue;
      if (meansVanished(errno)) vanished.add(index);
      else this.reportFailure(index, 'stat', errno);
    }
    if (vanished.size > 0) this.exclude((index) => vanished.has(index));
  }
}
