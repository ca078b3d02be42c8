// File names are bytes. These functions convert names to and from strings without loss.
import { isUtf8 } from 'node:buffer';

/**
 * A string with one character for each byte. Byte strings are cheap to make and join, but not fit
 * for display.
 */
export type ByteString = string;

// When a name is decoded, each byte that is not valid UTF-8 becomes the lone surrogate U+DC00 +
// byte. Valid text never contains a lone surrogate.
const INVALID_BYTE_BASE = 0xdc00;
const INVALID_BYTE = /([\udc80-\udcff])/u;

export function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

export function hasInvalidBytes(text: string): boolean {
  return INVALID_BYTE.test(text);
}

/** The invalid byte that this character represents, or undefined for an ordinary character. */
export function invalidByteOf(character: string): number | undefined {
  return INVALID_BYTE.test(character) ? character.charCodeAt(0) - INVALID_BYTE_BASE : undefined;
}

export function decode(bytes: Buffer, start = 0, end: number = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  return text.includes('\ufffd') ? decodeInvalid(bytes.subarray(start, end)) : text;
}

function decodeInvalid(bytes: Buffer): string {
  let text = '';
  for (let position = 0; position < bytes.length; ) {
    const lead = bytes[position];
    const size = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const sequence = bytes.subarray(position, position + size);
    const valid = isUtf8(sequence);
    text += valid ? sequence.toString() : String.fromCharCode(INVALID_BYTE_BASE + lead);
    position += valid ? size : 1;
  }
  return text;
}

/** Converts decoded text back to its exact bytes. This is the inverse of `decode`. */
export function encode(text: string): Buffer {
  if (!INVALID_BYTE.test(text)) return Buffer.from(text);
  const parts = text.split(INVALID_BYTE).map((part) => {
    const byte = invalidByteOf(part);
    return byte === undefined ? Buffer.from(part) : Buffer.of(byte);
  });
  return Buffer.concat(parts);
}

export function toByteString(text: string): ByteString {
  return isAscii(text) ? text : encode(text).toString('latin1');
}

export function fromByteString(bytes: ByteString): string {
  return isAscii(bytes) ? bytes : decode(Buffer.from(bytes, 'latin1'));
}

/** Converts a byte string to a Buffer, because node:fs would encode a string path as UTF-8. */
export function asBuffer(bytes: ByteString): Buffer {
  return Buffer.from(bytes, 'latin1');
}

/**
 * Returns a key for comparing names as some file systems do: ignoring letter case and Unicode
 * normalization.
 */
export function folded(bytes: ByteString): string {
  return fromByteString(bytes).normalize('NFC').toLowerCase();
}

/** Returns the text as Node would decode it, with U+FFFD for bytes that are not UTF-8. */
export function wellFormed(text: string): string {
  return INVALID_BYTE.test(text) ? encode(text).toString() : text;
}

/** Converts only ASCII letters to lower case, which is safe for a byte string. */
export function lowerAscii(text: string): string {
  return !/[A-Z]/.test(text) ? text : text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
