// Versions of the node:path functions that preserve bytes that are not UTF-8. Bun's functions would
// turn each such byte into U+FFFD, so under Bun the bytes are temporarily mapped to private-use
// characters.
import path from 'node:path';

/**
 * The offset that maps the lone surrogates U+DC80 to U+DCFF onto the last 128 code points of
 * Unicode.
 */
const SHIFT = 0x10ff80 - 0xdc80;

function shifted(text: string, characters: RegExp, by: number): string {
  return text.replace(characters, (each) =>
    String.fromCodePoint((each.codePointAt(0) as number) + by),
  );
}

function keepingBytes<Texts extends string[]>(call: (...texts: Texts) => string): typeof call {
  if (!process.versions.bun) return call;
  return (...texts) => {
    const hidden = texts.map((text) => shifted(text, /[\udc80-\udcff]/gu, SHIFT)) as Texts;
    if (hidden.every((text, at) => text === texts[at])) return call(...texts);
    return shifted(call(...hidden), /[\u{10ff80}-\u{10ffff}]/gu, -SHIFT);
  };
}

export const basename = keepingBytes<[string]>(path.basename);
export const dirname = keepingBytes(path.dirname);
export const extname = keepingBytes(path.extname);
export const join = keepingBytes(path.join);
export const relative = keepingBytes(path.relative);
export const resolve = keepingBytes(path.resolve);
