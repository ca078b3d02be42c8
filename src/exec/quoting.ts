import { printable } from '../core/printable';
import { encode } from '../core/text';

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
