import type { FieldSet, Metadata } from './metadata';
import type { ByteString } from './text';

/** Something to find out about several names in one directory. */
export interface Question {
  readonly kind: 'lstat' | 'stat';
  readonly names: readonly ByteString[];
  readonly fields: FieldSet;
}

/** Has a row for each name, in the question's order. */
export interface Answer {
  readonly metadata: Metadata;
}

/** Work that pauses whenever it needs the file system, so that the pool can do the waiting. */
export type Inquiry<Result = void> = Generator<Question, Result, Answer>;
