// The encodings, other than UTF-8, in which editors save text.
import { OptionError } from './errors';
import { type ByteString, toByteString } from './text';

/**
 * The characters for bytes 80 to 9F, where Windows-1252 differs from Latin-1. Node's own decoder
 * gets these bytes wrong.
 */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/**
 * Used to recognize UTF-16 text. In UTF-16, letters from U+0000 to U+08FF (Latin to Arabic) have a
 * high byte below this value. Ordinary ASCII text has no such bytes: they are control characters.
 */
const ALPHABETS_END = 9;

export function fromWindows1252(bytes: ByteString): string {
  return bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

function fromUtf16(bytes: ByteString, isBigEndian: boolean): string {
  const units = Buffer.from(bytes, 'latin1');
  return (isBigEndian ? units.swap16() : units).toString('utf16le');
}

/** The size of the longest byte-order mark, which is UTF-32's. */
export const MAX_MARK_SIZE = 4;

/**
 * Decodes a file chunk by chunk. Removes a byte-order mark, and converts UTF-16 that has such a
 * mark to UTF-8.
 */
export class MarkedTextDecoder {
  private encoding: 'bytes' | 'utf16le' | 'utf16be' | undefined = undefined;
  /** The start of a UTF-16 character that the next chunk completes. */
  private pending: ByteString = '';

  /** The first chunk must have at least `MAX_MARK_SIZE` bytes, or be the whole file. */
  decode(chunk: ByteString, isLast: boolean): ByteString {
    const bytes = this.pending + (this.encoding ? chunk : this.readMark(chunk));
    if (this.encoding === 'bytes') return bytes;
    if (isLast && bytes.length % 2 === 1)
      throw new OptionError('it is UTF-16 but ends halfway through a character');
    let text = fromUtf16(bytes.slice(0, bytes.length & ~1), this.encoding === 'utf16be');
    if (!isLast && /[\ud800-\udbff]/.test(text.slice(-1))) text = text.slice(0, -1);
    this.pending = bytes.slice(2 * text.length);
    return toByteString(text);
  }

  /**
   * Sets the encoding from the chunk's byte-order mark, and returns the chunk without that mark.
   */
  private readMark(chunk: ByteString): ByteString {
    if (/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/.test(chunk))
      throw new OptionError('it is UTF-32; save it as UTF-8');
    if (/^(?:\xff\xfe|\xfe\xff)/.test(chunk)) {
      this.encoding = chunk[0] === '\xfe' ? 'utf16be' : 'utf16le';
      return chunk.slice(2);
    }
    this.encoding = 'bytes';
    return chunk.startsWith('\xef\xbb\xbf') ? chunk.slice(3) : chunk;
  }
}

/** Removes a byte-order mark, and converts UTF-16 to UTF-8. Other bytes stay as they are. */
export function withoutByteOrderMark(contents: ByteString): ByteString {
  return new MarkedTextDecoder().decode(contents, true);
}

/** Converts UTF-16 without a byte-order mark to UTF-8. Returns undefined unless the bytes are clearly lines of UTF-16. */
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
