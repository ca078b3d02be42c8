import { OptionError } from '../../system/errors';

export interface ModeTest {
  readonly relation: 'exactly' | 'all' | 'any';
  readonly bits: number;
  /** They differ from `bits` only through chmod's `X`. */
  readonly directoryBits: number;
}

const WHO: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const WHAT: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/;
const AS_LS_SHOWS = /^(?:[r-][w-][xsS-]){2}[r-][w-][xtT-]$/;

function union(letters: string, bitsOf: (letter: string) => number): number {
  return [...letters].reduce((bits, letter) => bits | bitsOf(letter), 0);
}

/** What chmod would make of a mode of 0, with no umask. */
function applySymbolic(clauses: string[], isDirectory: boolean): number {
  let mode = 0;
  const bitsOf = (letter: string): number => {
    if (letter === 'X') return isDirectory || mode & WHAT.x ? WHAT.x : 0;
    return WHAT[letter] ?? ((mode >> (3 * 'ogu'.indexOf(letter))) & 7) * 0o111;
  };
  for (const clause of clauses) {
    const [, who, actions] = CLAUSE.exec(clause) as string[];
    const scope = union(who || 'a', (letter) => WHO[letter]);
    for (const [, operator, letters] of actions.matchAll(/([-+=])(\w*)/g)) {
      const bits = union(letters, bitsOf) & scope;
      if (operator === '=') mode &= ~scope;
      mode = operator === '-' ? mode & ~bits : mode | bits;
    }
  }
  return mode;
}

function bitsAsLsShows(text: string): number {
  let bits = 0;
  for (const [position, letter] of [...text].entries()) {
    if (/[a-z]/.test(letter)) bits |= 0o400 >> position;
    if (/[st]/i.test(letter)) bits |= 0o4000 >> Math.floor(position / 3);
  }
  return bits;
}

function parseBits(text: string, isDirectory: boolean): number {
  if (/^(?:0o)?0*[0-7]{1,4}$/.test(text)) return Number.parseInt(text.replace('0o', ''), 8);
  if (AS_LS_SHOWS.test(text)) return bitsAsLsShows(text);
  const clauses = text.split(',');
  if (clauses.every((clause) => CLAUSE.test(clause))) return applySymbolic(clauses, isDirectory);
  const cause = /^\d+$/.test(text) ? 'a mode is up to four octal digits' : 'not a mode';
  throw new OptionError(
    `${cause}; write 644 (exactly), -u+x (all of these bits) or /222 (any of them)`,
  );
}

/** As find's -perm. */
export function parseMode(typed: string): ModeTest {
  const text = typed.trim();
  const rest = text.slice(1);
  if (text.startsWith('+')) {
    const bits = /^\d/.test(rest) ? rest : `a${text}`;
    throw new OptionError(`+ may mean any or all of these bits; write /${bits} or -${bits}`);
  }
  if (text.startsWith('-') && AS_LS_SHOWS.test(rest)) {
    const octal = bitsAsLsShows(rest).toString(8);
    throw new OptionError(
      `the first - may be a file's type or mean "all of"; write ${octal} or -${octal}`,
    );
  }
  const prefixed = AS_LS_SHOWS.test(text)
    ? undefined
    : ({ '-': 'all', '/': 'any' } as const)[text[0]];
  const mode = prefixed ? rest : text;
  return {
    relation: prefixed ?? 'exactly',
    bits: parseBits(mode, false),
    directoryBits: parseBits(mode, true),
  };
}
