// Which characters of a pattern are syntax, and how they are escaped.
import type Picomatch from 'picomatch';

const IS_WINDOWS = process.platform === 'win32';

/**
 * Loads picomatch on first use. Loading takes longer than a small search, and most patterns do not
 * need the package.
 * @internal
 */
export function picomatch(): typeof Picomatch {
  return require('picomatch') as typeof Picomatch;
}

/** Escapes the characters of a path that a pattern would read as syntax. Existing escapes are kept. */
export function escapePath(path: string): string {
  const special = IS_WINDOWS ? '()[]{}' : '()[]{}*?|';
  return path.replace(/[!-+?@[-\]{-}]/g, (character, at: number) => {
    if (path[at - 1] === '\\') return character;
    const next = path[at + 1] ?? '';
    const isSyntax =
      special.includes(character) ||
      (character === '!' && at === 0) ||
      (next === '(' && '!+@'.includes(character)) ||
      (character === '\\' && !IS_WINDOWS && !/[!()*+?@[\]{|}]/.test(next));
    return isSyntax ? `\\${character}` : character;
  });
}

/** Like `escapePath`, and on Windows also turns separators into slashes. */
export function convertPathToPattern(path: string): string {
  const escaped = escapePath(path);
  return IS_WINDOWS ? escaped.replace(/\\(?![!()+@[\]{}])/g, '/') : escaped;
}

/** Whether a pattern has glob syntax, and so can match something other than its own text. */
export function isDynamicPattern(
  pattern: string,
  options?: { caseSensitiveMatch: boolean },
): boolean {
  if (options?.caseSensitiveMatch === false) return true;
  const { isGlob, negated } = picomatch().scan(pattern);
  return isGlob || negated;
}

/**
 * Returns the literal name that a pattern's segment matches, or undefined if the segment has glob
 * syntax.
 * @internal
 */
export function fixedName(segment: string): string | undefined {
  if (!/[*?()[\]{}|"\\]/.test(segment)) return segment;
  const escapes = /\\([^\w/\\])/g;
  const hasSyntax = /[*?()[\]{}|"\\]/.test(segment.replace(escapes, ''));
  return hasSyntax ? undefined : segment.replace(escapes, '$1');
}
