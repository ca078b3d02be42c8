import type { FieldSet, Metadata } from './metadata';
import type { ByteString } from './text';

/** The most that `read` accepts. As LARGEST_FILE in src/native/answer.c. */
export const LARGEST_FILE = 8 << 20;

/** Something to find out about one or more names in a directory. */
export interface Question {
  /**
   * `lstat` and `stat` give metadata. The others give a text: a link's target; a regular file's
   * contents, through a link or not; or, for `peek`, anything at all if a directory has an entry.
   */
  readonly kind: 'lstat' | 'stat' | 'readLink' | 'read' | 'readFollow' | 'peek';
  readonly names: readonly ByteString[];
  readonly fields: FieldSet;
}

/** Has a row for each name, in the question's order. A failure is the error in its row. */
export interface Answer {
  readonly metadata: Metadata;
  text(row: number): ByteString;
}

/** Work that pauses whenever it needs the file system, so that the pool can do the waiting. */
export type Inquiry<Result = void> = Generator<Question, Result, Answer>;
