import { OptionError } from '../core/errors';
import { lineEndIn, withoutByteOrderMark } from '../core/saved-text';
import type { ByteString } from '../core/text';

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
