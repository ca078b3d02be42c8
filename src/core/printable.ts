import { strayByte } from './text';

/**
 * Respells controls, line and paragraph separators, marks that reorder text, and stray bytes. The
 * expression stands in here because making it takes most of a millisecond, which few runs need spend.
 */
export function replaceUnsafe(text: string, respell: (character: string) => string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\p{Bidi_Control}\p{Cs}]/gu, respell);
}

function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

function spell(character: string): string {
  if (character === '\n') return '\\n';
  if (character === '\t') return '\\t';
  const code = character.charCodeAt(0);
  const byte = code < 0x80 ? code : strayByte(character);
  return byte === undefined ? `\\u${hex(code, 4)}` : `\\x${hex(byte, 2)}`;
}

/** Decoded text in a form that cannot steer a terminal or disguise itself. */
export function printable(text: string): string {
  return replaceUnsafe(text, spell);
}
