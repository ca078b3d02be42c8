// The encodings, other than UTF-8, in which editors save text.
import { OptionError } from './errors';
import { type ByteString, toByteString } from './text';

/** Bytes 80 to 9F, where Windows-1252 is not Latin-1. Node's own decoder gets them wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** In UTF-16, the alphabets from Latin to Arabic have a high byte below this one, a tab. */
const ALPHABETS_END = 9;

export function fromWindows1252(bytes: ByteString): string {
  return bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

function fromUtf16(bytes: ByteString, isBigEndian: boolean): string {
  const units = Buffer.from(bytes, 'latin1');
  return (isBigEndian ? units.swap16() : units).toString('utf16le');
}

/** Removes a byte-order mark, and converts UTF-16 to UTF-8. Other bytes stay as they are. */
export function withoutByteOrderMark(contents: ByteString): ByteString {
  if (contents.startsWith('\xef\xbb\xbf')) return contents.slice(3);
  if (/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/.test(contents))
    throw new OptionError('it is UTF-32; save it as UTF-8');
  if (!/^(?:\xff\xfe|\xfe\xff)/.test(contents)) return contents;
  if (contents.length % 2 === 1)
    throw new OptionError('it is UTF-16 but ends halfway through a character');
  return toByteString(fromUtf16(contents.slice(2), contents[0] === '\xfe'));
}

/** Converts lines of UTF-16 that have no mark. Returns undefined unless that is plainly what they are. */
export function fromUnmarkedUtf16(contents: ByteString): ByteString | undefined {
  if (contents.length % 2 === 1) return undefined;
  for (const isBigEndian of [false, true]) {
    let letters = 0;
    for (let at = isBigEndian ? 0 : 1; at < contents.length; at += 2)
      if (contents.charCodeAt(at) < ALPHABETS_END) letters++;
    if (letters * 4 <= contents.length) continue;
    const text = fromUtf16(contents, isBigEndian);
    if (/[\r\n]/.test(text) && !/[\0\p{Surrogate}]/u.test(text)) return toByteString(text);
  }
  return undefined;
}
