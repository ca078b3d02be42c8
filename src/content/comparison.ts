// Splits groups of equal-sized files until only files with equal contents remain together. Each round
// reads one more range of the files that may still have a duplicate:
//
//   1. The first 4 KiB.
//   2. All the rest of a small file, or the last 4 KiB of a large file.
//   3. The rest of a large file, in growing chunks.
//
// Rounds 1 and 2 make many small reads, which go through the engine a directory at a time and are
// compared by hash. In round 3, node:fs reads chunks into reused buffers, so no chunk is copied in memory.
// The chunks are compared directly, which is several times faster than hashing them.
import crypto from 'node:crypto';
import type { EntryRef } from '../model/block';
import { ScanError } from '../model/errors';
import { FILE_FIELDS, Metadata } from '../model/metadata';
import { type FileResponse, rangeOf } from '../model/request';
import { FileSystem, fillRow } from '../read/portable-calls';
import { readRange } from '../read/portable-contents';
import { responseOf } from '../read/portable-requests';
import type { Requester } from '../read/requester';
import { describeErrno, isVanished } from '../system/errors';
import { finishAsync } from '../system/event-loop';
import { readError } from './cloud';
import { type FileVersions, sizeOf } from './versions';

const SAMPLE_SIZE = 4096;
const MAX_SMALL_SIZE = 128 * 1024;
const MIN_CHUNK_SIZE = 64 * 1024;
const MAX_CHUNK_SIZE = 2 << 20;
/** The approximate limit on the bytes that one request reads. */
const MAX_REQUEST_BYTES = 128 * 1024;
/**
 * Each file counts as this many extra bytes towards a request's size limit, so that a request for
 * many tiny files is still answered soon.
 */
const BYTES_PER_FILE = 1024;

/** Chunks are compared in slices of this size, to find where they begin to differ. */
const SLICE_SIZE = 16 * 1024;

/** These three limits keep the memory for file contents to about 30 MB. */
const REQUESTS_AT_ONCE = 32;
const GROUPS_AT_ONCE = 3;
const CHUNKS_AT_ONCE = 3;

/**
 * The files of a group are compared chunk by chunk. `SAME` marks a chunk that equals the
 * corresponding chunk of the first file that was read.
 */
const SAME = '=';

export interface Candidate extends EntryRef {
  /** The file's position in the search results. */
  readonly position: number;
  /**
   * A key, such as a hash, for the bytes most recently read from this file. Files in the same group
   * have equal keys if those bytes were equal. Undefined after a failed read.
   */
  key: string | undefined;
  /**
   * The next file with the same contents. A linked list takes far less memory than an array for
   * each group.
   */
  next: Candidate | undefined;
}

export interface ReadProgress {
  bytesRead: number;
  /** An upper bound on the bytes left to read. The bound falls as files turn out to differ. */
  bytesToGo: number;
}

export function byPosition(a: { position: number }, b: { position: number }): number {
  return a.position - b.position;
}

function digestOf(bytes: Buffer): string {
  // `crypto.hash` is faster, but exists only from Node 20.12 on.
  return (
    crypto.hash?.('sha256', bytes, 'binary') ??
    crypto.createHash('sha256').update(bytes).digest('binary')
  );
}

/**
 * Compares two chunks slice by slice, and returns the offset and hash of the first slice of `bytes`
 * that differs from `first`. Later slices are ignored, so two different chunks can give the same
 * result. Equal chunks always give the same result.
 */
function firstDifference(bytes: Buffer, first: Buffer): string {
  for (let start = 0; start < bytes.length; start += SLICE_SIZE) {
    const end = Math.min(start + SLICE_SIZE, bytes.length);
    if (bytes.compare(first, start, end, start, end) !== 0)
      return `${start} ${digestOf(bytes.subarray(start, end))}`;
  }
  return SAME;
}

function digestIfDifferent(bytes: Buffer, first: Buffer): string {
  return bytes.equals(first) ? SAME : digestOf(bytes);
}

/**
 * Splits a group of files by their `key`, and yields each subgroup of two or more files in its
 * original order. The files are sorted by key, which takes far less memory than collecting them in
 * a Map.
 */
function* partsOf(group: Candidate[]): Generator<Candidate[]> {
  group.sort(({ key: a = '' }, { key: b = '' }) => (a === b ? 0 : a < b ? -1 : 1));
  for (let start = 0, end = 1; start < group.length; end++) {
    const { key } = group[start];
    if (end < group.length && group[end].key === key) continue;
    if (end - start > 1 && key !== undefined) yield group.slice(start, end);
    start = end;
  }
}

/** Calls `work` for each item, with up to `count` calls running at once. */
async function inParallel<Item>(
  count: number,
  items: Iterable<Item>,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const shared = items[Symbol.iterator]();
  const runWorker = async (): Promise<void> => {
    for (let next = shared.next(); !next.done; next = shared.next()) await work(next.value);
  };
  await Promise.all(Array.from({ length: count }, runWorker));
}

/**
 * Splits the files into lists, one for each read request. The files in a list share a directory,
 * and their total size is limited.
 */
function* runsOf(files: readonly Candidate[], length: number): Generator<Candidate[]> {
  let run: Candidate[] = [];
  let bytes = 0;
  for (const file of files) {
    const [first = file] = run;
    const isSibling =
      file.block === first.block &&
      file.block.parentRow(file.index) === file.block.parentRow(first.index);
    if (!isSibling || bytes >= MAX_REQUEST_BYTES) {
      yield run;
      [run, bytes] = [[], 0];
    }
    run.push(file);
    bytes += Math.min(length, sizeOf(file)) + BYTES_PER_FILE;
  }
  if (run.length > 0) yield run;
}

export class Comparison {
  readonly failures: { position: number; error: ScanError }[] = [];
  /**
   * Whether the comparison was cancelled. If so, nothing more is read and the result is
   * meaningless.
   */
  isCancelled = false;
  private readonly spareBuffers: Buffer[] = [];
  private readonly fs = new FileSystem(false);

  constructor(
    private readonly requester: Requester,
    private readonly versions: FileVersions,
    private readonly progress: ReadProgress,
  ) {}

  /**
   * Finds the files that have equal contents, and chains them together through their `next` fields.
   * `files` is in search order, and `groups` holds the same files grouped by size.
   */
  async run(files: readonly Candidate[], groups: readonly Candidate[][]): Promise<void> {
    for (const group of groups) this.progress.bytesToGo += group.length * sizeOf(group[0]);
    await this.hashRange(files, 0, SAMPLE_SIZE);
    const alike = groups.flatMap((group) => this.split(group, SAMPLE_SIZE));

    const small = alike.filter(([file]) => sizeOf(file) <= MAX_SMALL_SIZE);
    await this.hashRange(small.flat().sort(byPosition), SAMPLE_SIZE, MAX_SMALL_SIZE);
    for (const group of small) this.split(group, MAX_SMALL_SIZE);

    const large = alike.filter(([file]) => sizeOf(file) > MAX_SMALL_SIZE);
    await this.hashRange(large.flat().sort(byPosition), -SAMPLE_SIZE, SAMPLE_SIZE);
    const endsAlike = large.flatMap((group) => this.split(group, SAMPLE_SIZE));
    await inParallel(GROUPS_AT_ONCE, endsAlike, (group) => this.compareChunks(group));
  }

  /**
   * Splits a group of possible duplicates into subgroups of files with the same `key`. The files
   * have been compared up to offset `end`. Returns the subgroups that have more bytes to read.
   */
  private split(group: Candidate[], end: number): Candidate[][] {
    const unread = Math.max(0, sizeOf(group[0]) - end);
    const unfinished: Candidate[][] = [];
    this.progress.bytesToGo -= group.length * unread;
    for (const part of partsOf(group)) {
      this.progress.bytesToGo += part.length * unread;
      if (unread > 0) unfinished.push(part);
      else for (const [at, file] of part.entries()) file.next = part[at + 1];
    }
    for (const file of group) file.key = undefined;
    return unfinished;
  }

  private async hashRange(
    files: readonly Candidate[],
    offset: number,
    length: number,
  ): Promise<void> {
    await inParallel(REQUESTS_AT_ONCE, runsOf(files, length), async (run) => {
      if (this.isCancelled) return;
      const response = await this.request(run, offset, length);
      for (const [row, file] of run.entries()) {
        const bytes = this.checked(file, response, row, offset, length);
        file.key = bytes && digestOf(bytes);
      }
    });
  }

  private request(
    run: readonly Candidate[],
    offset: number,
    length: number,
  ): Promise<FileResponse> {
    const { block } = run[0];
    const indexes = run.map(({ index }) => index);
    const range = rangeOf(block, indexes, offset, length);
    return this.requester.request(block, indexes, {
      kind: 'readRange',
      range,
      fields: FILE_FIELDS,
    });
  }

  /**
   * Returns the bytes that were read from a file, or records the failure. A file that vanished is
   * dropped without an error.
   */
  private checked(
    file: Candidate,
    response: FileResponse,
    row: number,
    offset: number,
    length: number,
  ): Buffer | undefined {
    const { block, index, position } = file;
    const expected = offset < 0 ? length : Math.min(length, sizeOf(file) - offset);
    // A negative offset means a sample from the file's end. Do not count the sample as progress,
    // because the same bytes are read again with the file's last chunk.
    if (offset >= 0) this.progress.bytesToGo -= expected;
    const bytes = response.bytes(row);
    this.progress.bytesRead += bytes.length;
    if (bytes.length === expected && this.versions.isUnchanged(file, response.metadata, row))
      return bytes;

    const errno = response.metadata.error(row);
    const [path, depth] = [block.path(index), block.depth(index)];
    const changed = {
      path,
      depth,
      operation: 'read',
      code: 'ESTALE',
      reason: 'changed during the search',
    } as const;
    const isOtherType =
      errno === 0 || ['EINVAL', 'EISDIR', 'ELOOP'].includes(describeErrno(errno).code);
    if (isOtherType) this.failures.push({ position, error: new ScanError(changed) });
    else if (!isVanished(errno)) this.failures.push({ position, error: readError(file, errno) });
    return undefined;
  }

  private async compareChunks(group: Candidate[]): Promise<void> {
    let parts = [group];
    for (let offset = SAMPLE_SIZE; parts.length > 0; ) {
      const length = Math.min(Math.max(offset * 4, MIN_CHUNK_SIZE), MAX_CHUNK_SIZE);
      for (const part of parts) await this.classifyChunk(part, offset, length);
      parts = parts.flatMap((part) => this.split(part, offset + length));
      offset += length;
    }
  }

  /**
   * Reads one chunk of each file, and gives equal keys to the files whose chunks are equal. Each
   * chunk is compared with the first chunk to arrive. A chunk that differs gets a key from its
   * first differing slice. Chunks with the same key may still differ in a later slice, so they are
   * read again and compared with each other.
   */
  private async classifyChunk(group: Candidate[], offset: number, length: number): Promise<void> {
    await this.compareWithFirst(group, offset, length, firstDifference);
    for (const doubtful of [...partsOf(group)]) {
      const [{ key: prefix }] = doubtful;
      if (prefix === SAME) continue;
      this.progress.bytesToGo += doubtful.length * Math.min(length, sizeOf(group[0]) - offset);
      await this.compareWithFirst(doubtful, offset, length, digestIfDifferent);
      for (const file of doubtful) if (file.key !== undefined) file.key = prefix + file.key;
    }
  }

  /**
   * Reads the same byte range from each file, and sets the file's `key` by comparing its bytes with
   * those of the file that was read first.
   */
  private async compareWithFirst(
    group: readonly Candidate[],
    offset: number,
    length: number,
    keyAgainst: (bytes: Buffer, first: Buffer) => string,
  ): Promise<void> {
    let first: { bytes: Buffer; buffer: Buffer } | undefined;
    await inParallel(Math.min(CHUNKS_AT_ONCE, group.length), group, async (file) => {
      if (this.isCancelled) return;
      const buffer = this.spareBuffers.pop() ?? Buffer.allocUnsafeSlow(MAX_CHUNK_SIZE);
      const response = await this.readChunk(file, offset, length, buffer);
      const bytes = this.checked(file, response, 0, offset, length);
      file.key = bytes && (first ? keyAgainst(bytes, first.bytes) : SAME);
      if (bytes && !first) first = { bytes, buffer };
      else this.spareBuffers.push(buffer);
    });
    if (first) this.spareBuffers.push(first.buffer);
  }

  /**
   * Reads a chunk with node:fs. If node:fs fails, for example because the path is too long, falls
   * back to the reader that the scan uses. A failure of that reader is not retried.
   */
  private async readChunk(
    file: Candidate,
    offset: number,
    length: number,
    buffer: Buffer,
  ): Promise<FileResponse> {
    const { block, index } = file;
    const path = block.parent(index).locate(block.path(index)).toString('latin1');
    try {
      const range = rangeOf(block, [index], offset, length);
      const { bytes, stats } = await finishAsync(readRange(this.fs, path, range, buffer));
      const metadata = Metadata.empty(FILE_FIELDS, 1);
      fillRow(metadata, 0, stats);
      return responseOf(metadata, [bytes]);
    } catch {
      return this.request([file], offset, length);
    }
  }
}
