// Reads and decodes the files that users write: lists of roots, and ignore files.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { whenReady } from './descriptors';
import { asOptionError, OptionError } from './errors';
import { type ByteString, toByteString } from './text';

/** The most that `read` accepts. As MAX_FILE_SIZE in src/native/request.c. */
export const MAX_FILE_SIZE = 8 << 20;

/** Stops soon after `limit` bytes, which the caller can tell from the length. */
export function readToEnd(fd: number, limit: number): Buffer {
  const pieces: Buffer[] = [];
  const room = Buffer.allocUnsafe(64 * 1024);
  for (let total = 0, size = 1; size > 0 && total <= limit; total += size) {
    size = asOptionError(() => whenReady(() => readSync(fd, room)));
    pieces.push(Buffer.from(room.subarray(0, size)));
  }
  return Buffer.concat(pieces);
}

/** The same, without waiting for ever at a named pipe that nobody writes to. */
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

/** Without a byte-order mark, and in UTF-8 if the mark said UTF-16. Other bytes stay as they are. */
function withoutByteOrderMark(contents: ByteString): ByteString {
  if (contents.startsWith('\xef\xbb\xbf')) return contents.slice(3);
  if (/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/.test(contents))
    throw new OptionError('it is UTF-32; save it as UTF-8');
  if (!/^(?:\xff\xfe|\xfe\xff)/.test(contents)) return contents;
  if (contents.length % 2 === 1)
    throw new OptionError('it is UTF-16 but ends halfway through a character');
  const units = Buffer.from(contents.slice(2), 'latin1');
  return toByteString((contents[0] === '\xfe' ? units.swap16() : units).toString('utf16le'));
}

/** A lone CR ends a line only in a file that has no LF. */
function lineEndIn(text: ByteString): '\n' | '\r' {
  return text.includes('\n') ? '\n' : '\r';
}

function linesOf(text: ByteString): ByteString[] {
  return text.split(lineEndIn(text) === '\n' ? /\r*\n|\r$/ : '\r');
}

export const TOO_LARGE = `larger than the limit of ${MAX_FILE_SIZE >> 20} MiB`;

/** Git's own files are read to the byte. All others are taken however an editor saved them. */
export function savedRules(contents: ByteString): ByteString {
  if (contents.length > MAX_FILE_SIZE) throw new OptionError(TOO_LARGE);
  const text = withoutByteOrderMark(contents);
  if (text.includes('\0'))
    throw new OptionError('not text, or UTF-16 without a byte-order mark; save it as UTF-8');
  return linesOf(text).join('\n');
}

/** Each takes up to 300 bytes while the search runs. */
const MAX_ROOTS = 2_000_000;

/** The records of a list, less the blank ones. Each is counted before it is kept. */
function recordsOf(text: ByteString, end: string): ByteString[] {
  const records: ByteString[] = [];
  for (let start = 0, stop = 0; start < text.length; start = stop + 1) {
    stop = text.indexOf(end, start);
    if (stop < 0) stop = text.length;
    const record = end === '\0' ? text.slice(start, stop) : withoutLineEnd(text, start, stop);
    if (end === '\0' ? record === '' : !/[^ \t]/.test(record)) continue;
    if (records.push(record) > MAX_ROOTS)
      throw new OptionError(`more than the limit of ${MAX_ROOTS / 1e6} million roots`);
  }
  return records;
}

function withoutLineEnd(text: ByteString, start: number, stop: number): ByteString {
  let end = stop;
  while (end > start && text[end - 1] === '\r') end--;
  return text.slice(start, end);
}

/** Roots are ended by NULs if there is one, and else stand one on a line. */
export function parseRootList(contents: ByteString): ByteString[] {
  const text = withoutByteOrderMark(contents);
  if (!text.includes('\0')) return recordsOf(text, lineEndIn(text));

  const roots = recordsOf(text, '\0');
  // Read as a list, such text would be one root for each letter, and `/` among them.
  const letters = roots.filter((root) => root.length === 1);
  if (
    letters.length > 2 &&
    letters.length * 2 > roots.length &&
    letters.some((root) => '\n/\\'.includes(root))
  ) {
    throw new OptionError('it looks like UTF-16 without a byte-order mark; save it as UTF-8');
  }
  return roots;
}
