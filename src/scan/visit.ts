import type { ScanError } from '../core/errors';
import type { Batch } from '../core/flow';
import type { Folder } from '../core/folder';
import type { Listing } from '../core/listing';
import type { Inquiry, Question } from '../core/question';
import type { Slot } from '../read/reader';

/** What a directory yields, in the order of output. A visit stands for all that is below it. */
export type Content = Batch | ScanError | Visit;

/** The scanner's record of one directory, from its discovery until its results are released. */
export class Visit {
  /** Its neighbours in the frontier. */
  previous: Visit | undefined = undefined;
  next: Visit | undefined = undefined;

  /** Work that waits for the answer to `question`. Without it, the next reply is a listing. */
  inquiry: Inquiry | undefined = undefined;
  question: Question | undefined = undefined;

  /** Ready and not yet released. */
  contents: Content[] | undefined = undefined;
  /** The entries that were read to make `contents`, and roughly the bytes that it holds. */
  entries = 0;
  weight = 0;

  /** Whether the release of its contents has begun. */
  begun = false;
  /** Whether no more contents will come. */
  finished = false;
  /** Whether it was read and its results count. */
  entered = false;

  constructor(
    readonly slot: Slot,
    readonly folder: Folder,
    /** The entry by which it was reached. Anchors have none. */
    readonly origin: Listing | undefined,
    readonly originIndex: number,
  ) {}
}
