import type { ByteString } from '../system/text';
import type { FieldSet, Metadata } from './metadata';

/** One file system operation, to be done on one or more names in a block's directories. */
export interface FileRequest {
  /**
   * `lstat` and `stat` give metadata. So does `device`, an lstat that may take it from the kernel's
   * cache, and of which only the type and the device can be trusted.
   *
   * The others give a text: a link's target; a regular file's contents, through a link or not; or,
   * for `peek`, a text that is empty only if the directory is empty.
   */
  readonly kind: 'lstat' | 'stat' | 'device' | 'readLink' | 'read' | 'readFollow' | 'peek';
  readonly names: readonly ByteString[];
  /** For each name, the row of its directory in the block. The default is the first row. */
  readonly directoryRows?: readonly number[];
  readonly fields: FieldSet;
}

/** Has a row for each name, in the request's order. A failure is the error in its row. */
export interface FileResponse {
  readonly metadata: Metadata;
  text(row: number): ByteString;
}

/** A generator that yields a request whenever it needs the file system, and gets the response. */
export type Task<Result = void> = Generator<FileRequest, Result, FileResponse>;
