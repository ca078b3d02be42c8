// Joins lists of paths that are each in tree order, as the outputs of shards are. It holds one piece of
// each list at a time.
import { closeSync, openSync, readSync } from 'node:fs';
import { sep } from 'node:path';
import { whenReady } from '../system/descriptors';
import { describeErrno, errnoOf, OptionError } from '../system/errors';
import { type ByteString, fromByteString } from '../system/text';

const STDIN = 0;
const PIECE_SIZE = 32 * 1024;
/** Far beyond any path. It keeps a file of another kind from filling the memory. */
const MAX_RECORD_SIZE = 16 << 20;

/** A text whose plain order is the tree order of the path. No name holds a NUL, the lowest byte. */
function sortKeyOf(path: ByteString): ByteString {
  // Without a root, only the paths that begin with a dash have this prefix.
  const bare = path === '.' || path.startsWith(`.${sep}`) ? path.slice(2) : path;
  return bare.replaceAll(sep, '\0');
}

/** One input, and its current record. */
class Source {
  record: ByteString = '';
  key: ByteString = '';
  /** What has been read and not yet split. */
  rest: ByteString = '';
  private number = 0;
  private records: ByteString[] = [];
  private readonly fd: number;

  /** `-` is the standard input. */
  constructor(
    private readonly file: ByteString,
    private readonly buffer: Buffer,
  ) {
    this.fd = this.attempt(OptionError, () =>
      file === '-' ? STDIN : openSync(Buffer.from(file, 'latin1'), 'r'),
    );
  }

  /** For messages. */
  get place(): string {
    return `${fromByteString(this.file)}: record ${this.number} (${fromByteString(this.record.slice(0, 200))})`;
  }

  /** Returns false at the end. */
  readPiece(): boolean {
    const size = this.attempt(Error, () => whenReady(() => readSync(this.fd, this.buffer)));
    this.rest += this.buffer.toString('latin1', 0, size);
    return size > 0;
  }

  /** Moves to the next record, and checks the order. Returns false at the end. */
  advance(terminator: string): boolean {
    const previous = this.key;
    const record = this.records.pop() ?? this.refill(terminator);
    if (record === undefined && this.rest === '') return false;
    this.number++;
    this.record = record ?? this.rest;
    this.key = sortKeyOf(this.record);
    if (record === undefined)
      throw new Error(
        `${this.place} is not ended by ${terminator === '\n' ? 'a newline' : 'a NUL'}; did its shard finish?`,
      );
    if (record === '' || (this.number > 1 && this.key <= previous))
      throw new Error(
        `${this.place} is not in tree order; the shards need one root, no --sort, and -0 for odd names`,
      );
    return true;
  }

  close(): void {
    if (this.fd !== STDIN) closeSync(this.fd);
  }

  private refill(terminator: string): ByteString | undefined {
    while (!this.rest.includes(terminator))
      if (this.rest.length > MAX_RECORD_SIZE || !this.readPiece()) return undefined;
    this.records = this.rest.split(terminator);
    this.rest = this.records.pop() as ByteString;
    return this.records.reverse().pop();
  }

  private attempt<Result>(Failure: new (message: string) => Error, call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      throw new Failure(`${fromByteString(this.file)}: ${describeErrno(errnoOf(error)).reason}`);
    }
  }
}

/** Restores a binary heap whose first source may have a later key than it had. */
function siftDown(heap: Source[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].key < heap[child].key) child++;
    if (heap[at].key <= heap[child].key) return;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
}

/**
 * Yields each path with its terminator. That is a NUL if `endsWithNul` says so or any list has one
 * in its first piece, and else a newline.
 */
export function* mergeLists(
  files: readonly ByteString[],
  endsWithNul = false,
): Generator<ByteString, void, void> {
  const buffer = Buffer.allocUnsafe(PIECE_SIZE);
  const sources: Source[] = [];
  try {
    for (const file of files) sources.push(new Source(file, buffer));
    for (const source of sources) source.readPiece();
    const terminator = endsWithNul || sources.some(({ rest }) => rest.includes('\0')) ? '\0' : '\n';
    const heap = sources.filter((source) => source.advance(terminator));
    heap.sort((a, b) => (a.key < b.key ? -1 : 1));

    while (heap.length > 0) {
      const [first] = heap;
      const twin = heap[1]?.key === first.key ? heap[1] : heap[2]?.key === first.key && heap[2];
      if (twin)
        throw new Error(`${twin.place} is also in ${first.place}; are they shards of one search?`);
      yield first.record + terminator;
      if (!first.advance(terminator)) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      siftDown(heap);
    }
  } finally {
    for (const source of sources) source.close();
  }
}
