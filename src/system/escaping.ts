// Makes text safe to show on a terminal, to give to a shell, or to put in a regular expression.
import { encode, invalidByteOf } from './text';

/**
 * Replaces control characters, line and paragraph separators, bidirectional controls and invalid
 * bytes. The regular expression is inside the function because creating it takes most of a
 * millisecond, and few runs need it.
 */
export function replaceUnsafe(text: string, replacement: (character: string) => string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\p{Bidi_Control}\p{Cs}]/gu, replacement);
}

function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

function escapeCharacter(character: string): string {
  if (character === '\n') return '\\n';
  if (character === '\t') return '\\t';
  const code = character.charCodeAt(0);
  const byte = code < 0x80 ? code : invalidByteOf(character);
  return byte === undefined ? `\\u${hex(code, 4)}` : `\\x${hex(byte, 2)}`;
}

/** Escapes decoded text so that it cannot control a terminal or disguise itself as other text. */
export function printable(text: string): string {
  return replaceUnsafe(text, escapeCharacter);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** Quotes a word for a POSIX shell, if it needs quoting. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * Quotes a word for a shell, with escapes that are safe to show on a terminal. Bash and zsh can
 * read the result back.
 */
function quotedVisibly(word: string): string {
  if (printable(word) === word) return quoted(word);
  const inHex = (character: string): string =>
    encode(character).toString('hex').replace(/../g, '\\x$&');
  const escapeIfUnsafe = (character: string): string =>
    printable(character) === character ? character : inHex(character);
  return `$'${[...word.replace(/['\\]/g, '\\$&')].map(escapeIfUnsafe).join('')}'`;
}

export function commandLine(words: readonly string[], forTerminal: boolean): string {
  const line = words.map(forTerminal ? quotedVisibly : quoted);
  // A shell would read an unquoted first word that contains `=` as an assignment.
  if (line[0] === words[0] && words[0].includes('=')) line[0] = `'${words[0]}'`;
  return line.join(' ');
}
