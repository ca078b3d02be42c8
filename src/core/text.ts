// Names are bytes. These are the ways in which the code holds them in strings without loss.
import { isUtf8 } from 'node:buffer';

/** One character for each byte. Cheap to make and to join, but not for reading. */
export type ByteString = string;

// Decoded text keeps a byte that is not UTF-8 as the lone surrogate U+DC00 + byte, which valid
// text never holds.
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

export function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

export function hasStrayBytes(text: string): boolean {
  return STRAY.test(text);
}

/** The byte that this character stands for, if it is a stray one. */
export function strayByte(character: string): number | undefined {
  return STRAY.test(character) ? character.charCodeAt(0) - STRAY_BASE : undefined;
}

export function decode(bytes: Buffer, start = 0, end: number = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  return text.includes('\ufffd') ? decodeWithStrays(bytes.subarray(start, end)) : text;
}

function decodeWithStrays(bytes: Buffer): string {
  let text = '';
  for (let position = 0; position < bytes.length; ) {
    const lead = bytes[position];
    const size = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const sequence = bytes.subarray(position, position + size);
    const valid = isUtf8(sequence);
    text += valid ? sequence.toString() : String.fromCharCode(STRAY_BASE + lead);
    position += valid ? size : 1;
  }
  return text;
}

/** The inverse of `decode`. */
export function encode(text: string): Buffer {
  if (!STRAY.test(text)) return Buffer.from(text);
  const parts = text.split(STRAY).map((part) => {
    const byte = strayByte(part);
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

/** Text as Node itself would decode it, with U+FFFD for what is not UTF-8. */
export function wellFormed(text: string): string {
  return STRAY.test(text) ? encode(text).toString() : text;
}
