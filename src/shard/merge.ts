// Merges the outputs of shards, called parts. Each part is a list of paths in tree order, and only one
// chunk of each part is in memory at a time.
import { sep } from 'node:path';
import { fromUnmarkedUtf16 } from '../system/encodings';
import { type ByteString, fromByteString } from '../system/text';
import { PartReader, ReaderPool } from './part-reader';

/** Far longer than any path. The limit keeps a file that is not a list from filling the memory. */
const MAX_RECORD_SIZE = 16 << 20;

/** Keys compare as plain strings in tree order. NUL is the lowest byte, and no name holds a NUL. */
function sortKeyOf(path: ByteString): ByteString {
  // A search without a root puts `./` only before the paths that begin with a dash.
  const bare = path === '.' || path.startsWith(`.${sep}`) ? path.slice(2) : path;
  return bare.replaceAll(sep, '\0');
}

/** Returns undefined if the lines do not show how they end. */
function lineEndOf(lines: readonly ByteString[]): 'LF' | 'CRLF' | undefined {
  if (lines.some((line) => !line.endsWith('\r'))) return 'LF';
  // The one common name that ends with a CR is that of a folder's icon on macOS.
  return lines.every((line) => /(?:^|\/)Icon\r$/.test(line)) ? undefined : 'CRLF';
}

/** Says why a file that begins with these bytes cannot be merged, if its format is the reason. */
function formatProblem(start: ByteString): string | undefined {
  if (start.startsWith('\x1f\x8b\x08')) return 'it is compressed with gzip; unpack it first';
  const text = start.includes('\0') && fromUnmarkedUtf16(start.slice(0, start.length & ~1));
  // In a list with NULs, a name that is only a line end would come before the other names.
  if (text && /[ -\xff][\r\n]/.test(text))
    return 'it looks like UTF-16 without a byte-order mark; save it as UTF-8';
  return undefined;
}

/** One input, and its current record. */
class MergeInput {
  record: ByteString = '';
  key: ByteString = '';
  /** What has been read and not yet split into records. */
  unsplit: ByteString = '';
  lineEnd: 'LF' | 'CRLF' | undefined = undefined;
  private recordNumber = 0;
  /** The records after the current record, the last first. */
  private upcoming: ByteString[] = [];

  constructor(readonly reader: PartReader) {}

  /** The file and the current record, for messages. */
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
    // Editors and PowerShell add a line end after the last NUL.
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

  /** Returns false at the end. */
  private readChunk(): boolean {
    const chunk = this.reader.read();
    this.unsplit += chunk ?? '';
    return chunk !== undefined;
  }

  /** Reads and splits more records, and returns the first. */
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

/** Restores the order of a binary heap after the key of its first part has grown. */
function siftDown(heap: MergeInput[]): void {
  for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].key < heap[child].key) child++;
    if (heap[at].key <= heap[child].key) return;
    [heap[at], heap[child]] = [heap[child], heap[at]];
  }
}

/** A short part whose names all end with a CR looks like a part with CRLF, so a mixture is doubtful. */
function describeMixedLineEnds(parts: readonly MergeInput[]): string | undefined {
  const [withLf, withCrlf] = ['LF', 'CRLF'].map(
    (wanted) => parts.find(({ lineEnd }) => lineEnd === wanted)?.reader.name,
  );
  if (withLf === undefined || withCrlf === undefined) return undefined;
  return `${withCrlf}: its lines end with CRLF, unlike those of ${withLf}; the CRs are dropped, so use -0 if they belong to the names`;
}

/**
 * Yields each path with its terminator. The terminator is a NUL if `endsWithNul` is set or the first
 * chunk of any part holds a NUL, and otherwise a newline.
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
