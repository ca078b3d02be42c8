import { OptionError } from '../../system/errors';

interface ModeSpec {
  readonly relation: 'exactly' | 'all' | 'any';
  readonly bits: number;
  /**
   * The permission bits to test on a directory. They differ from `bits` only if the mode uses
   * chmod's `X`.
   */
  readonly directoryBits: number;
}

const CLASS_BITS: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const PERMISSION_BITS: Record<string, number> = {
  r: 0o444,
  w: 0o222,
  x: 0o111,
  s: 0o6000,
  t: 0o1000,
};
const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/;
const LS_NOTATION = /^(?:[r-][w-][xsS-]){2}[r-][w-][xtT-]$/;

function union(letters: string, bitsOf: (letter: string) => number): number {
  return [...letters].reduce((bits, letter) => bits | bitsOf(letter), 0);
}

/** Returns the mode that chmod would produce by applying these clauses to mode 0, with no umask. */
function applySymbolic(clauses: string[], isDirectory: boolean): number {
  let mode = 0;
  const bitsOf = (letter: string): number => {
    if (letter === 'X') return isDirectory || mode & PERMISSION_BITS.x ? PERMISSION_BITS.x : 0;
    return PERMISSION_BITS[letter] ?? ((mode >> (3 * 'ogu'.indexOf(letter))) & 7) * 0o111;
  };
  for (const clause of clauses) {
    const [, who, actions] = CLAUSE.exec(clause) as string[];
    const scope = union(who || 'a', (letter) => CLASS_BITS[letter]);
    for (const [, operator, letters] of actions.matchAll(/([-+=])(\w*)/g)) {
      const bits = union(letters, bitsOf) & scope;
      if (operator === '=') mode &= ~scope;
      mode = operator === '-' ? mode & ~bits : mode | bits;
    }
  }
  return mode;
}

function parseLsNotation(text: string): number {
  let bits = 0;
  for (const [position, letter] of [...text].entries()) {
    if (/[a-z]/.test(letter)) bits |= 0o400 >> position;
    if (/[st]/i.test(letter)) bits |= 0o4000 >> Math.floor(position / 3);
  }
  return bits;
}

function parseBits(text: string, isDirectory: boolean): number {
  if (/^(?:0o)?0*[0-7]{1,4}$/.test(text)) return Number.parseInt(text.replace('0o', ''), 8);
  if (LS_NOTATION.test(text)) return parseLsNotation(text);
  const clauses = text.split(',');
  if (clauses.every((clause) => CLAUSE.test(clause))) return applySymbolic(clauses, isDirectory);
  const cause = /^\d+$/.test(text) ? 'a mode is up to four octal digits' : 'not a mode';
  throw new OptionError(
    `${cause}; write 644 (exactly), -u+x (all of these bits) or /222 (any of them)`,
  );
}

/** Parses the argument of find's -perm. */
export function parseMode(input: string): ModeSpec {
  const text = input.trim();
  const rest = text.slice(1);
  if (text.startsWith('+')) {
    const bits = /^\d/.test(rest) ? rest : `a${text}`;
    throw new OptionError(`+ may mean any or all of these bits; write /${bits} or -${bits}`);
  }
  if (text.startsWith('-') && LS_NOTATION.test(rest)) {
    const octal = parseLsNotation(rest).toString(8);
    throw new OptionError(
      `the first - may be a file's type or mean "all of"; write ${octal} or -${octal}`,
    );
  }
  const prefixed = LS_NOTATION.test(text)
    ? undefined
    : ({ '-': 'all', '/': 'any' } as const)[text[0]];
  const mode = prefixed ? rest : text;
  return {
    relation: prefixed ?? 'exactly',
    bits: parseBits(mode, false),
    directoryBits: parseBits(mode, true),
  };
}
