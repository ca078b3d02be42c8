// Globs: brace expansion, translation to regular expressions, and matching.

import type picomatch from 'picomatch';
import { type Literal, literalIn } from '../model/literals';
import { type Selector, selectorOf } from '../model/selection';
import {
  STOP_AT_NAMES_NOT_ASCII,
  STOP_EVERYWHERE,
  type Stops,
  stopAtLiteral,
} from '../model/stops';
import { OptionError } from '../system/errors';
import { isAscii } from '../system/text';
import {
  comparableName,
  comparablePath,
  composed,
  flagsFor,
  limitLength,
  textSelector,
} from './matching';

const MAX_ALTERNATIVES = 10_000;

const NUMBER_RANGE = /^(-?\d+)\.\.(-?\d+)$/;
const LETTER_RANGE = /^(?:[a-z]\.\.[a-z]|[A-Z]\.\.[A-Z])$/;

/** An escape, a class, or any one character: what a brace or a star inside cannot be seen through. */
const GLOB_UNIT = /\\.|\[[!^]?\]?(?:\[:[a-z]+:\]|\\.|[^\]\\])*\](?<!\[[!^]?\])|./gsu;

function globUnits(glob: string): string[] {
  return glob.match(GLOB_UNIT) ?? [];
}

function checkCount(count: number): void {
  if (count > MAX_ALTERNATIVES) {
    throw new OptionError(
      `its braces make more than ${MAX_ALTERNATIVES} patterns; use a class or *`,
    );
  }
}

function range(from: number, to: number): number[] {
  const count = Math.abs(to - from) + 1;
  checkCount(count);
  return Array.from({ length: count }, (_, step) => from + (to < from ? -step : step));
}

function expandRange(text: string): string[] | undefined {
  if (LETTER_RANGE.test(text)) {
    return range(text.charCodeAt(0), text.charCodeAt(3)).map((code) => String.fromCharCode(code));
  }
  const [, from, to] = NUMBER_RANGE.exec(text) ?? [];
  if (!from) return undefined;
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  return range(Number(from), Number(to)).map((number) => String(number).padStart(width, '0'));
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
    const suffixes = choices ?? [units[position]];
    checkCount(results.length * suffixes.length);
    results = results.flatMap((start) => suffixes.map((suffix) => start + suffix));
    position = braces && choices ? braces.end : position + 1;
  }
  return results;
}

function expandParts(parts: string[][]): string[] {
  const choices: string[] = [];
  for (const part of parts) checkCount(choices.push(...expand(part)));
  return choices;
}

/** Expands `{a,b}` and `{1..9}` as a shell does. Any other brace stands for itself. */
function expandBraces(glob: string): string[] {
  return expand(globUnits(glob));
}

// EventLoopYielder a glob without braces into a regular expression that cannot backtrack far.
//
// picomatch's own output for `*a*a*a*a*a*b` tries every way to share a name among the stars. So it
// compiles only the runs between stars. Each run is then placed as early as it fits and never moved
// again, which loses no match: the next star can take up whatever lies between.

function isWildcard(unit: string): boolean {
  return unit === '*' || unit === '?' || (unit.length > 1 && unit.startsWith('['));
}

function literalOf(unit: string): string {
  return unit.length > 1 && unit.startsWith('\\') ? unit.slice(1) : unit;
}

/** In this form picomatch cannot take `(`, `|`, `+` or a quote for syntax. */
function inert(character: string): string {
  if (/[^\0-\x7f]|\w/.test(character)) return character;
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

function inertClass(unit: string): string {
  const [, negation, members] = /^\[([!^]?)(.*)\]$/s.exec(unit) as string[];
  const safe = members.replace(/\[:[a-z]+:\]|\\?./gsu, (member) =>
    member === '-' || member.startsWith('[:') ? member : inert(literalOf(member)),
  );
  return `[${negation && '^'}${safe}]`;
}

function compileRun(units: string[]): string {
  const glob = units
    .map((unit) =>
      unit === '?' ? unit : isWildcard(unit) ? inertClass(unit) : inert(literalOf(unit)),
    )
    .join('');
  if (!units.some(isWildcard)) return glob;
  // Loaded late, to keep it out of the start-up of every search that has no `?` or class.
  const { parse } = require('picomatch') as typeof picomatch;
  const options = { dot: true, fastpaths: false, literalBrackets: false, strictSlashes: true };
  return parse(glob, options as object).output;
}

function split<Item>(items: Item[], isSeparator: (item: Item) => boolean): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (isSeparator(item)) parts.push([]);
    else parts[parts.length - 1].push(item);
  }
  return parts;
}

function globSource(glob: string): string {
  let groups = 0;
  const joinByStar = ([first, ...rest]: string[], star: string): string => {
    const last = rest.pop();
    if (last === undefined) return first;
    // A lookahead is never re-entered, so with its back-reference it makes an atomic group.
    const middle = rest.map((run) => `(?=(?<g${++groups}>${star}?${run}))\\k<g${groups}>`);
    return first + middle.join('') + star + last;
  };
  const compileSegment = (units: string[]): string => {
    const runs = split(units, (unit) => unit === '*').map(compileRun);
    return `(?!$)${joinByStar(runs, '[^/]*')}(?:/|$)`;
  };

  const segments = split(globUnits(glob), (unit) => literalOf(unit) === '/');
  const stretches = split(segments, (units) => units.join('') === '**');
  const compiled = stretches.map((stretch) => stretch.map(compileSegment).join(''));
  return `^${joinByStar(compiled, '(?:[^/]+(?:/|$))*')}$`;
}

function asLiteral(glob: string): Literal | undefined {
  const units = globUnits(glob);
  const opensFreely = units[0] === '*';
  const inner = units.slice(opensFreely ? 1 : 0);
  const endsFreely = inner.at(-1) === '*';
  if (endsFreely) inner.pop();
  if (inner.some(isWildcard)) return undefined;
  const text = inner.map(literalOf).join('');
  if (opensFreely) return { text, placement: endsFreely ? 'anywhere' : 'suffix' };
  return { text, placement: endsFreely ? 'prefix' : 'whole' };
}

/** Where a glob might match a directory for the first time on the way down. */
interface Reach {
  readonly stops: Stops;
  readonly maxDepth: number;
}

function reachOf(glob: string, isPath: boolean): Reach {
  const units = globUnits(glob);
  const anyDepth = Number.POSITIVE_INFINITY;
  // A class may match a `/`, and so hide where the last segment begins.
  if (isPath && units.some((unit) => unit.length > 1 && isWildcard(unit)))
    return { stops: STOP_EVERYWHERE, maxDepth: anyDepth };
  const segments = split(units, (unit) => literalOf(unit) === '/');
  const isGlobstar = (segment: string[]): boolean => segment.join('') === '**';
  // A last `**` may stand for nothing, so the directory before it is the first match.
  const last = segments.findLast((segment) => !isGlobstar(segment)) ?? ['*'];
  // A letter beyond ASCII may fold to one within it.
  const fixed = split(last, (unit) => isWildcard(unit) || !isAscii(unit));
  return {
    stops: stopAtLiteral(literalIn(fixed.map((run) => run.map(literalOf).join('')))),
    maxDepth: isPath && !segments.some(isGlobstar) ? segments.length : anyDepth,
  };
}

/** A glob whose syntax has been checked. */
export class Glob {
  private readonly alternatives: string[];

  constructor(pattern: string) {
    limitLength(pattern);
    this.alternatives = expandBraces(composed(pattern));
    // Only a class can be malformed, and compiling is how to tell.
    if (pattern.includes('[')) this.compile(true);
  }

  nameSelector(caseSensitive: boolean): Selector {
    const fixed = this.alternatives.map(asLiteral);
    if (fixed.every((item) => item !== undefined)) return textSelector(fixed, caseSensitive);
    const matches = this.compile(caseSensitive);
    return selectorOf((block, index) => matches(comparableName(block, index)));
  }

  pathSelector(caseSensitive: boolean): Selector {
    const matches = this.compile(caseSensitive);
    return selectorOf((block, index) => matches(comparablePath(block, index)));
  }

  reach(isPath: boolean): Reach {
    const all = this.alternatives.map((glob) => reachOf(glob, isPath));
    return {
      stops: STOP_AT_NAMES_NOT_ASCII + [...new Set(all.map(({ stops }) => stops))].join(''),
      maxDepth: Math.max(...all.map(({ maxDepth }) => maxDepth)),
    };
  }

  private compile(caseSensitive: boolean): (text: string) => boolean {
    const sources = this.alternatives.map(globSource);
    // Groups have names, which must differ within one expression.
    const plain = sources.filter((source) => !source.includes('(?<g'));
    const separate = sources.filter((source) => source.includes('(?<g'));
    if (plain.length > 0) separate.push(plain.join('|'));
    try {
      const patterns = separate.map((source) => new RegExp(source, flagsFor(caseSensitive)));
      return (text) => patterns.some((pattern) => pattern.test(text));
    } catch {
      throw new OptionError(
        'a class in it is malformed; write one like [a-z], [!0-9] or [[:alpha:]]',
      );
    }
  }
}
