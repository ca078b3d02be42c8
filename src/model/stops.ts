// Stop conditions tell the reader where it must not descend by itself. It leaves such a directory as
// a hole, and the scanner decides. They are cautious: a needless stop costs time, never a result.
import { type ByteString, lowerAscii } from '../system/text';
import type { Literal } from './literals';

/**
 * Conditions as src/native/stops.c reads them: a letter for the kind, a byte for the length of a
 * text, and that text. Joining two gives their union.
 */
export type Stops = ByteString;

const MAX_TEXT = 255;

export const NO_STOPS: Stops = '';
/** Every name holds the empty text. */
export const STOP_EVERYWHERE: Stops = 'a\0';
export const STOP_AT_NAMES_NOT_ASCII: Stops = 'n\0';
/** Found by a stat, before the directory is opened. */
export const STOP_AT_OTHER_DEVICES: Stops = 'd\0';
export const STOP_WHERE_LINKS_ARE: Stops = 'l\0';

function condition(kind: string, text: ByteString): Stops {
  return text.length > MAX_TEXT ? STOP_EVERYWHERE : kind + String.fromCharCode(text.length) + text;
}

/** At a directory that lists this name. */
export function stopWhereListed(name: ByteString): Stops {
  return condition('h', name);
}

/** At a directory in which this name can be looked up, which is tried without opening it. */
export function stopWhereFound(name: ByteString): Stops {
  return condition('m', name);
}

const LETTERS = { whole: 'w', prefix: 'p', suffix: 's', extension: 's', anywhere: 'a' };

/** At every name that has the literal, in either case of its ASCII letters. */
export function stopAtLiteral({ text, placement }: Literal): Stops {
  return text === '' ? STOP_EVERYWHERE : condition(LETTERS[placement], lowerAscii(text));
}
