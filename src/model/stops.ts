// The directory reader normally descends into subdirectories automatically. If a subdirectory meets
// a "stop condition", the reader leaves it unread, and the scanner decides whether to enter it. A
// condition that matches too many directories costs time, but never changes the results.
import { type ByteString, lowerAscii } from '../system/text';
import type { Literal } from './literals';

/**
 * Stop conditions, encoded as src/native/stops.c reads them. Each condition is a letter for its
 * kind, a byte for the length of its text, and the text. Concatenating two values gives their
 * union.
 */
export type Stops = ByteString;

const MAX_TEXT = 255;

const LETTERS = { whole: 'w', prefix: 'p', suffix: 's', extension: 's', anywhere: 'a' };

export const NO_STOPS: Stops = '';
/**
 * Makes the reader leave every subdirectory unread. The encoded condition is that the name contains
 * the empty string, which is always true.
 */
export const STOP_EVERYWHERE: Stops = 'a\0';
export const STOP_AT_NAMES_NOT_ASCII: Stops = 'n\0';
/**
 * Tells the reader not to enter a directory on another device. The reader tests this with a stat,
 * before any open.
 */
export const STOP_AT_OTHER_DEVICES: Stops = 'd\0';
export const STOP_AT_LINKS: Stops = 'l\0';
/** Tells the reader not to descend automatically into a directory that holds a non-ASCII name. */
export const STOP_WHERE_NOT_ASCII: Stops = 'u\0';

function condition(kind: string, text: ByteString): Stops {
  return text.length > MAX_TEXT ? STOP_EVERYWHERE : kind + String.fromCharCode(text.length) + text;
}

/**
 * Tells the reader not to descend automatically into a directory that holds an entry called `name`.
 * The reader finds out by listing the directory.
 */
export function stopWhereListed(name: ByteString): Stops {
  return condition('h', name);
}

/**
 * Tells the reader not to enter a directory that contains an entry with this name. The reader
 * checks with a stat, without opening the directory.
 */
export function stopWhereFound(name: ByteString): Stops {
  return condition('m', name);
}

/**
 * Tells the reader not to enter a directory whose name matches the literal, ignoring ASCII case.
 */
export function stopAtLiteral({ text, placement }: Literal): Stops {
  return text === '' ? STOP_EVERYWHERE : condition(LETTERS[placement], lowerAscii(text));
}

/**
 * Tells the reader not to enter any directory that could have one of these names, in any letter
 * case or Unicode form.
 */
export function stopAtNames(names: Iterable<ByteString>): Stops {
  const conditions = [...names].map((text) => stopAtLiteral({ text, placement: 'whole' }));
  return STOP_AT_NAMES_NOT_ASCII + conditions.join('');
}
