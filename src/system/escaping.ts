// Makes text safe to show on a terminal, to give to a shell, or to put in a regular expression.
import { encode, invalidByteOf } from './text';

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
  const byte = code < 0x80 ? code : invalidByteOf(character);
  return byte === undefined ? `\\u${hex(code, 4)}` : `\\x${hex(byte, 2)}`;
}

/** Decoded text in a form that cannot steer a terminal or disguise itself. */
export function printable(text: string): string {
  return replaceUnsafe(text, spell);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** A word as a POSIX shell must be given it. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The same in a form that is safe on a terminal, and that bash and zsh still read back. */
function quotedVisibly(word: string): string {
  if (printable(word) === word) return quoted(word);
  const inHex = (character: string): string =>
    encode(character).toString('hex').replace(/../g, '\\x$&');
  const spell = (character: string): string =>
    printable(character) === character ? character : inHex(character);
  return `$'${[...word.replace(/['\\]/g, '\\$&')].map(spell).join('')}'`;
}

export function commandLine(words: readonly string[], forTerminal: boolean): string {
  const line = words.map(forTerminal ? quotedVisibly : quoted);
  // Unquoted, this would be an assignment.
  if (line[0] === words[0] && words[0].includes('=')) line[0] = `'${words[0]}'`;
  return line.join(' ');
}
