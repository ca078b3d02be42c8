import type { ByteString } from '../system/text';
import type { Block } from './block';
import type { FieldSet, Metadata } from './metadata';

/** In the order of `enum request_kind` in src/native/request.h. */
export const REQUEST_KINDS = [
  // These give metadata. `device` is an lstat that may take it from the kernel's cache, and of which
  // only the type and the device can be trusted.
  'lstat',
  'stat',
  'device',
  // These give a text: a link's target; a regular file's contents, through a link or not; or, for
  // `peek`, a text that is empty only if the directory is empty.
  'readLink',
  'read',
  'readFollow',
  'peek',
  // Part of a regular file, and its metadata after the read. Anything else fails, and is not opened.
  'readRange',
  // These give only an error, or none.
  'mayRead',
  'mayWrite',
  'unlink',
  'removeDirectory',
  // Fails with EEXIST where the new name is taken.
  'rename',
] as const;

export type RequestKind = (typeof REQUEST_KINDS)[number];

export interface Range {
  /** A negative one counts from the end. */
  readonly offset: number;
  readonly length: number;
  /** Whether the name may be a link to the file. */
  readonly follow: boolean;
  /** Whether a file that is only in the cloud is downloaded. If not, the read fails with EDEADLK. */
  readonly mayDownload?: boolean;
}

/** The range for some entries of a block. A link is followed only if the scan has followed one. */
export function rangeOf(
  { followed }: Block,
  indexes: readonly number[],
  offset: number,
  length: number,
): Range {
  return { offset, length, follow: indexes.some((index) => followed?.has(index)) };
}

/** One file system operation, to be done on one or more names in a block's directories. */
export interface FileRequest {
  readonly kind: RequestKind;
  readonly names: readonly ByteString[];
  /** For each name, the row of its directory in the block. The default is the first row. */
  readonly directoryRows?: readonly number[];
  readonly fields: FieldSet;
  /** For `readRange`. */
  readonly range?: Range;
  /** For `rename`, which takes one name: another name in the same directory, or an absolute path. */
  readonly newName?: ByteString;
}

/** Has a row for each name, in the request's order. A failure is the error in its row. */
export interface FileResponse {
  readonly metadata: Metadata;
  text(row: number): ByteString;
  /** The same without a copy. It may keep the whole response alive. */
  bytes(row: number): Buffer;
}

/** A generator that yields a request whenever it needs the file system, and gets the response. */
export type Task<Result = void> = Generator<FileRequest, Result, FileResponse>;
