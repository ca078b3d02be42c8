// Reads and decodes the files that users write: lists of roots, and ignore files.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { whenReady } from './descriptors';
import { fromUnmarkedUtf16, withoutByteOrderMark } from './encodings';
import { asOptionError, OptionError } from './errors';
import type { ByteString } from './text';

/**
 * The size limit for a file that is read into memory at once, such as an ignore file or a list of
 * roots. Must match src/native/contents.c.
 */
export const MAX_FILE_SIZE = 8 << 20;

export const TOO_LARGE_MESSAGE = `larger than the limit of ${MAX_FILE_SIZE >> 20} MiB`;

/**
 * The maximum number of roots that a list may hold. Each root takes up to 300 bytes of memory while
 * the search runs.
 */
const MAX_ROOTS = 2_000_000;

/** Reads to the end, or until more than `limit` bytes have come. The caller checks the length. */
export function readToEnd(fd: number, limit: number): Buffer {
  const chunks: Buffer[] = [];
  const buffer = Buffer.allocUnsafe(64 * 1024);
  for (let total = 0, size = 1; size > 0 && total <= limit; total += size) {
    size = asOptionError(() => whenReady(() => readSync(fd, buffer)));
    chunks.push(Buffer.from(buffer.subarray(0, size)));
  }
  return Buffer.concat(chunks);
}

/** Like `readToEnd`, but takes a path. Does not hang on a named pipe that has no writer. */
export function readWholeFile(path: Buffer, limit: number): Buffer {
  const fd = asOptionError(() => openSync(path, constants.O_NONBLOCK));
  try {
    const contents = readToEnd(fd, limit);
    const isNamedPipe = fstatSync(fd).isFIFO() && !/^\/(?:dev|proc)\//.test(path.toString());
    if (contents.length === 0 && isNamedPipe)
      throw new OptionError('a pipe that nothing writes to');
    return contents;
  } finally {
    closeSync(fd);
  }
}

/** A lone CR ends a line only in a file that has no LF. */
function lineEndIn(text: ByteString): '\n' | '\r' {
  return text.includes('\n') ? '\n' : '\r';
}

function linesOf(text: ByteString): ByteString[] {
  return text.split(lineEndIn(text) === '\n' ? /\r*\n|\r$/ : '\r');
}

/**
 * Normalizes the encoding and line ends of an ignore file, however an editor saved it. Git's own
 * ignore files are not normalized: they are read byte for byte, as git reads them.
 */
export function normalizeIgnoreFile(contents: ByteString): ByteString {
  if (contents.length > MAX_FILE_SIZE) throw new OptionError(TOO_LARGE_MESSAGE);
  const bytes = withoutByteOrderMark(contents);
  const text = bytes.includes('\0') ? fromUnmarkedUtf16(bytes) : bytes;
  if (text === undefined)
    throw new OptionError('not text, or UTF-16 without a byte-order mark; save it as UTF-8');
  // Concatenating ignore files can leave a byte-order mark at the start of a later line. Remove any
  // such mark.
  return linesOf(text).join('\n').replaceAll('\n\xef\xbb\xbf', '\n');
}

function withoutLineEnd(text: ByteString, start: number, stop: number): ByteString {
  let end = stop;
  while (end > start && text[end - 1] === '\r') end--;
  return text.slice(start, end);
}

/**
 * Splits a list into records and drops blank lines. Throws as soon as there are more than MAX_ROOTS
 * records.
 */
function recordsOf(text: ByteString, end: string): ByteString[] {
  const records: ByteString[] = [];
  for (let start = 0, stop = 0; start < text.length; start = stop + 1) {
    stop = text.indexOf(end, start);
    if (stop < 0) stop = text.length;
    const record = end === '\0' ? text.slice(start, stop) : withoutLineEnd(text, start, stop);
    if (end !== '\0' && !/[^ \t]/.test(record)) continue;
    if (records.push(record) > MAX_ROOTS)
      throw new OptionError(`more than the limit of ${MAX_ROOTS / 1e6} million roots`);
  }
  return records;
}

/** Roots are separated by NULs if the text has any, and otherwise by line ends. */
export function parseRootList(contents: ByteString): ByteString[] {
  const text = withoutByteOrderMark(contents);
  if (!text.includes('\0')) return recordsOf(text, lineEndIn(text));

  // An empty record is kept, and is later reported as a missing root.
  const roots = recordsOf(text, '\0');
  // Detect UTF-16 without a byte-order mark. Splitting such text at NULs would turn each character,
  // including `/`, into a root.
  const letters = roots.filter((root) => root.length === 1);
  const isLetterByLetter =
    letters.length > 2 &&
    letters.length * 2 > roots.filter(Boolean).length &&
    letters.some((root) => '\n/\\'.includes(root));
  // Greek or Cyrillic text in UTF-16 has few NULs, because the high byte of each letter is a
  // control character. So also look for a control character in every second byte.
  const lines =
    (isLetterByLetter || /[^\0\t-\xff].[^\0\t-\xff]/s.test(text)) && fromUnmarkedUtf16(text);
  if (lines) return recordsOf(lines, lineEndIn(lines));
  if (isLetterByLetter)
    throw new OptionError('it looks like UTF-16 without a byte-order mark; save it as UTF-8');
  return roots;
}
