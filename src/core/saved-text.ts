// Text files as editors and shells save them.
import { OptionError } from './errors';
import { type ByteString, toByteString } from './text';

/** Without a byte-order mark, and in UTF-8 if the mark said UTF-16. Other bytes stay as they are. */
export function withoutByteOrderMark(contents: ByteString): ByteString {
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
export function lineEndIn(text: ByteString): '\n' | '\r' {
  return text.includes('\n') ? '\n' : '\r';
}

export function linesOf(text: ByteString): ByteString[] {
  return text.split(lineEndIn(text) === '\n' ? /\r*\n|\r$/ : '\r');
}
