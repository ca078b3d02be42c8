import type { ByteString } from '../system/text';
import type { Block } from './block';
import type { FieldSet, Metadata } from './metadata';

/** The kinds of file request, in the order of `enum request_kind` in src/native/request.h. */
export const REQUEST_KINDS = [
  // These three requests return metadata. The request `device` is an lstat that may be answered
  // from the kernel's cache, so only the file type and the device number are reliable.
  'lstat',
  'stat',
  'device',
  // These four requests return text. `readLink` returns a link's target. `read` returns a regular
  // file's contents, and `readFollow` is a `read` that follows links. `peek` tests whether a
  // directory is empty: the returned text is empty only if the directory is.
  'readLink',
  'read',
  'readFollow',
  'peek',
  // Returns part of a regular file, and the file's metadata after the read. For any other type of
  // entry the request fails without opening the entry.
  'readRange',
  // These four requests return only success or an error.
  'mayRead',
  'mayWrite',
  'unlink',
  'removeDirectory',
  // A rename fails with EEXIST if the new name already exists.
  'rename',
] as const;

export type RequestKind = (typeof REQUEST_KINDS)[number];

export interface Range {
  /** The position of the first byte to read. A negative offset counts from the end of the file. */
  readonly offset: number;
  readonly length: number;
  /** Whether to follow the name if it is a symbolic link. */
  readonly follow: boolean;
  /**
   * Whether to download a file that is stored only in the cloud. If false, reading such a file
   * fails with EDEADLK.
   */
  readonly mayDownload?: boolean;
}

/**
 * Builds the byte range to read from each of the files at `indexes`. The read follows symbolic
 * links only if at least one of those files is a link that the scan followed.
 */
export function rangeOf(
  { followed }: Block,
  indexes: readonly number[],
  offset: number,
  length: number,
): Range {
  return { offset, length, follow: indexes.some((index) => followed?.has(index)) };
}

/** One file system operation, to be done on one or more entries from the same batch (`Block`). */
export interface FileRequest {
  readonly kind: RequestKind;
  readonly names: readonly ByteString[];
  /**
   * A batch of entries (`Block`) can span several directories, which it lists in a table. This
   * array gives the table index of each name's parent directory. The default index is 0.
   */
  readonly directoryRows?: readonly number[];
  readonly fields: FieldSet;
  /** The bytes that a `readRange` request reads. */
  readonly range?: Range;
  /**
   * The destination of a `rename` request: either a name in the same directory, or an absolute
   * path. A `rename` request has only one item in `names`.
   */
  readonly newName?: ByteString;
}

/**
 * The response to a `FileRequest`, with one row for each name, in the request's order. A name that
 * failed has the errno in its row of `metadata`.
 */
export interface FileResponse {
  readonly metadata: Metadata;
  text(row: number): ByteString;
  /**
   * Returns the same data as `text(row)`, as a Buffer and without copying. Holding on to the Buffer
   * may keep the whole response in memory.
   */
  bytes(row: number): Buffer;
}

/** A generator that yields a request whenever it needs the file system, and gets the response. */
export type Task<Result = void> = Generator<FileRequest, Result, FileResponse>;
