// Stop conditions tell the reader where it must not descend by itself. It leaves such a directory as
// a hole, and the scanner decides. They may stop too often: a needless stop costs time, never a result.
import { type ByteString, lowerAscii } from '../system/text';
import type { Literal } from './literals';

/**
 * Conditions as src/native/stops.c reads them: a letter for the kind, a byte for the length of a
 * text, and that text. Joining two gives their union.
 */
export type Stops = ByteString;

const MAX_TEXT = 255;

const LETTERS = { whole: 'w', prefix: 'p', suffix: 's', extension: 's', anywhere: 'a' };

export const NO_STOPS: Stops = '';
/** Every name contains the empty text. */
export const STOP_EVERYWHERE: Stops = 'a\0';
export const STOP_AT_NAMES_NOT_ASCII: Stops = 'n\0';
/** The reader tests this with a stat, before it opens the directory. */
export const STOP_AT_OTHER_DEVICES: Stops = 'd\0';
export const STOP_AT_LINKS: Stops = 'l\0';
/** Stops at a directory that holds any name that is not ASCII. */
export const STOP_WHERE_NOT_ASCII: Stops = 'u\0';

function condition(kind: string, text: ByteString): Stops {
  return text.length > MAX_TEXT ? STOP_EVERYWHERE : kind + String.fromCharCode(text.length) + text;
}

/** Stops at a directory whose entries include this name. */
export function stopWhereListed(name: ByteString): Stops {
  return condition('h', name);
}

/** Stops at a directory in which a stat finds this name. The directory is not opened. */
export function stopWhereFound(name: ByteString): Stops {
  return condition('m', name);
}

/** Stops at a directory whose name has the literal, ignoring ASCII case. */
export function stopAtLiteral({ text, placement }: Literal): Stops {
  return text === '' ? STOP_EVERYWHERE : condition(LETTERS[placement], lowerAscii(text));
}
