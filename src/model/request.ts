import type { ByteString } from '../system/text';
import type { FieldSet, Metadata } from './metadata';

/** Something to find out about one or more names in a block's directories. */
export interface FileRequest {
  /**
   * `lstat` and `stat` give metadata. So does `device`, an lstat that may take it from the kernel's
   * cache, and of which only the type and the device can be trusted.
   *
   * The others give a text: a link's target; a regular file's contents, through a link or not; or,
   * for `peek`, anything at all if a directory has an entry.
   */
  readonly kind: 'lstat' | 'stat' | 'device' | 'readLink' | 'read' | 'readFollow' | 'peek';
  readonly names: readonly ByteString[];
  /** For each name, the row of its directory in the block. Left out, all are in the first. */
  readonly directoryRows?: readonly number[];
  readonly fields: FieldSet;
}

/** Has a row for each name, in the request's order. A failure is the error in its row. */
export interface FileResponse {
  readonly metadata: Metadata;
  text(row: number): ByteString;
}

/** Work that pauses whenever it needs the file system, so that the pool can do the waiting. */
export type Task<Result = void> = Generator<FileRequest, Result, FileResponse>;
