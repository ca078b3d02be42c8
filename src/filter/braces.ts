import { OptionError } from '../core/errors';

export const MOST_ALTERNATIVES = 10_000;

const NUMBER_RANGE = /^(-?\d+)\.\.(-?\d+)$/;
const LETTER_RANGE = /^(?:[a-z]\.\.[a-z]|[A-Z]\.\.[A-Z])$/;

/** An escape, a class, or any one character: what a brace or a star inside cannot be seen through. */
const GLOB_UNIT = /\\.|\[[!^]?\]?(?:\[:[a-z]+:\]|\\.|[^\]\\])*\](?<!\[[!^]?\])|./gsu;

export function globUnits(glob: string): string[] {
  return glob.match(GLOB_UNIT) ?? [];
}

function limit(count: number): void {
  if (count > MOST_ALTERNATIVES) {
    throw new OptionError(
      `its braces make more than ${MOST_ALTERNATIVES} patterns; use a class or *`,
    );
  }
}

function operands(from: number, to: number): number[] {
  const count = Math.abs(to - from) + 1;
  limit(count);
  return Array.from({ length: count }, (_, node) => from + (to < from ? -node : node));
}

function expandRange(text: string): string[] | undefined {
  if (LETTER_RANGE.test(text)) {
    return operands(text.charCodeAt(0), text.charCodeAt(3)).map((code) =>
      String.fromCharCode(code),
    );
  }
  const [, from, to] = NUMBER_RANGE.exec(text) ?? [];
  if (!from) return undefined;
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  return operands(Number(from), Number(to)).map((number) => String(number).padStart(width, '0'));
}

/** The comma-separated parts of the braces that open at `start`, and the position after them. */
function readBraces(
  units: string[],
  start: number,
): { parts: string[][]; end: number } | undefined {
  const parts: string[][] = [[]];
  let depth = 0;
  for (let position = start + 1; position < units.length; position++) {
    const unit = units[position];
    if (unit === '}' && depth-- === 0) return { parts, end: position + 1 };
    if (unit === '{') depth++;
    if (unit === ',' && depth === 0) parts.push([]);
    else parts[parts.length - 1].push(unit);
  }
  return undefined;
}

function expand(units: string[]): string[] {
  let results = [''];
  for (let position = 0; position < units.length; ) {
    const braces = units[position] === '{' ? readBraces(units, position) : undefined;
    const choices =
      braces &&
      (braces.parts.length > 1 ? expandParts(braces.parts) : expandRange(braces.parts[0].join('')));
    const endings = choices ?? [units[position]];
    limit(results.length * endings.length);
    results = results.flatMap((start) => endings.map((ending) => start + ending));
    position = braces && choices ? braces.end : position + 1;
  }
  return results;
}

function expandParts(parts: string[][]): string[] {
  const choices: string[] = [];
  for (const part of parts) limit(choices.push(...expand(part)));
  return choices;
}

/** Expands `{a,b}` and `{1..9}` as a shell does. Any other brace stands for itself. */
export function expandBraces(glob: string): string[] {
  return expand(globUnits(glob));
}
