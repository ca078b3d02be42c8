// Merges the output files of shards. Each file, called a part, is a list of paths in tree order.
// Only one chunk of each file is in memory at a time.
import { sep } from 'node:path';
import { fromUnmarkedUtf16 } from '../system/encodings';
import { type ByteString, fromByteString } from '../system/text';
import { PartReader, ReaderPool } from './part-reader';

/**
 * The size limit for one record, far above any path's length. The limit keeps a file that is not a
 * list of paths from filling the memory.
 */
const MAX_RECORD_SIZE = 16 << 20;

/**
 * Returns a key for a path, such that comparing keys as strings gives tree order. Each separator
 * becomes a NUL, which is the lowest byte and occurs in no name.
 */
function sortKeyOf(path: ByteString): ByteString {
  // Ignore a leading `./` when sorting. If no root is given, tsfind prints `-a` as `./-a` but
  // prints other paths without `./`.
  const bare = path === '.' || path.startsWith(`.${sep}`) ? path.slice(2) : path;
  return bare.replaceAll(sep, '\0');
}

/**
 * Detects whether the lines end with LF or CRLF. Returns undefined if the lines could be either.
 */
function lineEndOf(lines: readonly ByteString[]): 'LF' | 'CRLF' | undefined {
  if (lines.some((line) => !line.endsWith('\r'))) return 'LF';
  // A final CR may belong to the name: macOS stores a folder's icon in a file named `Icon\r`. No
  // other common name ends with a CR.
  return lines.every((line) => /(?:^|\/)Icon\r$/.test(line)) ? undefined : 'CRLF';
}

/**
 * Given a file's first bytes, returns an error message if the file is in a format that cannot be
 * merged.
 */
function formatProblem(start: ByteString): string | undefined {
  if (start.startsWith('\x1f\x8b\x08')) return 'it is compressed with gzip; unpack it first';
  const text = start.includes('\0') && fromUnmarkedUtf16(start.slice(0, start.length & ~1));
  // A NUL-separated list of paths can resemble UTF-16, so also require a printable character
  // followed by CR or LF. In a list of paths, that would mean a file named just CR or LF that comes
  // after a printable name. A sorted list never has that order.
  if (text && /[ -\xff][\r\n]/.test(text))
    return 'it looks like UTF-16 without a byte-order mark; save it as UTF-8';
  return undefined;
}

/** One input file of the merge, and the record (a path) that was last read from the file. */
class MergeInput {
  record: ByteString = '';
  key: ByteString = '';
  /** The text that has been read but not yet split into records. */
  unsplit: ByteString = '';
  lineEnd: 'LF' | 'CRLF' | undefined = undefined;
  private recordNumber = 0;
  /**
   * The paths that have been read ahead from the file, reversed so that `pop` returns the next one.
   */
  private upcoming: ByteString[] = [];

  constructor(readonly reader: PartReader) {}

  /** Describes the file and its current record, for error messages. */
  get place(): string {
    return `${this.reader.name}: record ${this.recordNumber} (${fromByteString(this.record.slice(0, 200))})`;
  }

  readFirstChunk(): void {
    this.readChunk();
    const problem = formatProblem(this.unsplit);
    if (problem) throw new Error(`${this.reader.name}: ${problem}`);
  }

  /** Moves to the next record, and checks the order. Returns false at the end. */
  advance(terminator: string): boolean {
    const { record: previous, key: previousKey } = this;
    const record = this.upcoming.pop() ?? this.refill(terminator);
    // Ignore a final newline, which editors and PowerShell add to a NUL-separated list.
    if (record === undefined && /^(?:\r?\n)?$/.test(this.unsplit)) return false;
    this.recordNumber++;
    this.record = record ?? this.unsplit;
    this.key = sortKeyOf(this.record);
    if (record === undefined) {
      const ending = terminator === '\n' ? 'a newline' : 'a NUL';
      throw new Error(`${this.place} is not ended by ${ending}; ${this.whyUnended(terminator)}`);
    }
    if (record === '' || (this.recordNumber > 1 && this.key <= previousKey))
      throw new Error(`${this.place} is not in tree order; ${this.whyMisordered(previous)}`);
    return true;
  }

  private whyUnended(terminator: string): string {
    if (terminator === '\0' && this.recordNumber === 1 && this.record.endsWith('\n'))
      return 'were all shards run with -0, and did they finish?';
    if (terminator === '\n' && /\r[^\r]/.test(this.record))
      return 'its lines end with CR alone; save it with LF';
    return 'did its shard finish, or has an editor dropped the last line end?';
  }

  private whyMisordered(previous: ByteString): string {
    const records = [previous, this.record];
    if (records.some((record) => record.startsWith('tsfind: ')))
      return "the file also holds messages; send stderr to another file, as with Slurm's --error";
    if (/^[ \t\r]*$/.test(this.record)) return 'it is blank; remove blank lines';
    if (records.some((record) => record.endsWith('\r')))
      return 'only some of its lines end with CRLF; save it with LF';
    return 'the shards need one root, no --sort, and -0 for odd names';
  }

  /** Appends the file's next chunk to `unsplit`. Returns false at the end of the file. */
  private readChunk(): boolean {
    const chunk = this.reader.read();
    this.unsplit += chunk ?? '';
    return chunk !== undefined;
  }

  /** Reads more of the file, splits the text into records, and returns the first new record. */
  private refill(terminator: string): ByteString | undefined {
    while (!this.unsplit.includes(terminator))
      if (this.unsplit.length > MAX_RECORD_SIZE || !this.readChunk()) return undefined;
    let records = this.unsplit.split(terminator);
    this.unsplit = records.pop() as ByteString;
    if (terminator === '\n') this.lineEnd ??= lineEndOf(records);
    if (this.lineEnd === 'CRLF') records = records.map((line) => line.replace(/\r$/, ''));
    this.upcoming = records.reverse();
    return this.upcoming.pop();
  }
}

/** Restores the order of a binary min-heap after the key of its first element has increased. */
function siftDown(heap: MergeInput[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].key < heap[child].key) child++;
    if (heap[at].key <= heap[child].key) return;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
}

/**
 * Returns a warning if some input files end their lines with LF and others with CRLF. A file that
 * seems to use CRLF might really use LF, if every name in the file ends with a CR.
 */
function describeMixedLineEnds(parts: readonly MergeInput[]): string | undefined {
  const [withLf, withCrlf] = ['LF', 'CRLF'].map(
    (wanted) => parts.find(({ lineEnd }) => lineEnd === wanted)?.reader.name,
  );
  if (withLf === undefined || withCrlf === undefined) return undefined;
  return `${withCrlf}: its lines end with CRLF, unlike those of ${withLf}; the CRs are dropped, so use -0 if they belong to the names`;
}

/**
 * Merges the files, and yields each path with its terminator. The terminator is a NUL if
 * `endsWithNul` is set or the first chunk of any file holds a NUL, and otherwise a newline.
 */
export function* mergeLists(
  files: readonly ByteString[],
  endsWithNul = false,
  warn?: (message: string) => void,
): Generator<ByteString, void, void> {
  const pool = new ReaderPool();
  const parts: MergeInput[] = [];
  try {
    for (const file of files) parts.push(new MergeInput(new PartReader(file, pool)));
    for (const part of parts) part.readFirstChunk();
    const hasNul = endsWithNul || parts.some(({ unsplit }) => unsplit.includes('\0'));
    const terminator = hasNul ? '\0' : '\n';
    const heap = parts.filter((part) => part.advance(terminator));
    heap.sort((a, b) => (a.key < b.key ? -1 : 1));
    const warning = describeMixedLineEnds(parts);
    if (warning) warn?.(warning);

    while (heap.length > 0) {
      const [first] = heap;
      const duplicate =
        heap[1]?.key === first.key ? heap[1] : heap[2]?.key === first.key && heap[2];
      if (duplicate)
        throw new Error(
          `${duplicate.place} is also in ${first.place}; are they shards of one search?`,
        );
      yield first.record + terminator;
      if (!first.advance(terminator)) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      siftDown(heap);
    }
  } finally {
    for (const { reader } of parts) reader.close();
  }
}
