// Stop conditions tell the reader where it must not descend by itself. It leaves such a directory as
// a hole, and the scanner decides. They are cautious: a needless stop costs time, never a result.
import type { ByteString } from './text';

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

/**
 * At every name that a pattern might match, in either case of its ASCII letters. The pattern is
 * given as the fixed texts between its wildcards, so `*.o` is `['', '.o']`.
 */
export function stopAtNames(fixedTexts: readonly ByteString[]): Stops {
  const last = fixedTexts.length - 1;
  let longest = 0;
  for (let at = 1; at <= last; at++) {
    if (fixedTexts[at].length > fixedTexts[longest].length) longest = at;
  }
  const text = fixedTexts[longest].replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  if (text === '') return STOP_EVERYWHERE;
  if (longest === 0) return condition(last === 0 ? 'w' : 'p', text);
  return condition(longest === last ? 's' : 'a', text);
}
