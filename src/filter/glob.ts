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
  checkLength,
  comparableName,
  comparablePath,
  flagsFor,
  textSelector,
  toNfc,
} from './matching';

const MAX_ALTERNATIVES = 10_000;

const NUMBER_RANGE = /^(-?\d+)\.\.(-?\d+)$/;
const LETTER_RANGE = /^(?:[a-z]\.\.[a-z]|[A-Z]\.\.[A-Z])$/;

/**
 * One token: an escape, a class or a single character. A brace or star in an escape or a class is
 * not syntax.
 */
const GLOB_TOKEN = /\\.|\[[!^]?\]?(?:\[:[a-z]+:\]|\\.|[^\]\\])*\](?<!\[[!^]?\])|./gsu;

/**
 * Where the reader must stop, because the glob might match a directory there. Below `maxDepth`
 * there can be no first match.
 */
interface StopConditions {
  readonly stops: Stops;
  readonly maxDepth: number;
}

function tokenize(glob: string): string[] {
  return glob.match(GLOB_TOKEN) ?? [];
}

function split<Item>(items: Item[], isSeparator: (item: Item) => boolean): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (isSeparator(item)) parts.push([]);
    else parts[parts.length - 1].push(item);
  }
  return parts;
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
  return Array.from({ length: count }, (_, offset) => from + (to < from ? -offset : offset));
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
  tokens: string[],
  start: number,
): { parts: string[][]; end: number } | undefined {
  const parts: string[][] = [[]];
  let depth = 0;
  for (let position = start + 1; position < tokens.length; position++) {
    const token = tokens[position];
    if (token === '}' && depth-- === 0) return { parts, end: position + 1 };
    if (token === '{') depth++;
    if (token === ',' && depth === 0) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return undefined;
}

function expand(tokens: string[]): string[] {
  let results = [''];
  for (let position = 0; position < tokens.length; ) {
    const braces = tokens[position] === '{' ? readBraces(tokens, position) : undefined;
    const choices =
      braces &&
      (braces.parts.length > 1 ? expandParts(braces.parts) : expandRange(braces.parts[0].join('')));
    const suffixes = choices ?? [tokens[position]];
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
  return expand(tokenize(glob));
}

function isWildcard(token: string): boolean {
  return token === '*' || token === '?' || (token.length > 1 && token.startsWith('['));
}

function unescaped(token: string): string {
  return token.length > 1 && token.startsWith('\\') ? token.slice(1) : token;
}

/** Escapes a character, so that picomatch cannot take `(`, `|`, `+` or a quote for syntax. */
function escapeCharacter(character: string): string {
  if (/[^\0-\x7f]|\w/.test(character)) return character;
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

function escapeClass(token: string): string {
  const [, negation, members] = /^\[([!^]?)(.*)\]$/s.exec(token) as string[];
  const safe = members.replace(/\[:[a-z]+:\]|\\?./gsu, (member) =>
    member === '-' || member.startsWith('[:') ? member : escapeCharacter(unescaped(member)),
  );
  return `[${negation && '^'}${safe}]`;
}

function compileRun(tokens: string[]): string {
  const glob = tokens
    .map((token) =>
      token === '?'
        ? token
        : isWildcard(token)
          ? escapeClass(token)
          : escapeCharacter(unescaped(token)),
    )
    .join('');
  if (!tokens.some(isWildcard)) return glob;
  // Loaded late, to keep it out of the start-up of every search that has no `?` or class.
  const { parse } = require('picomatch') as typeof picomatch;
  const options = { dot: true, fastpaths: false, literalBrackets: false, strictSlashes: true };
  return parse(glob, options as object).output;
}

/**
 * Translates a glob without braces into a regular expression that cannot backtrack far.
 *
 * picomatch's own output for `*a*a*a*a*a*b` tries every way to divide a name among the stars, so it
 * is given only the runs between stars. Each run is matched at the earliest position and never
 * retried. That loses no match, because the next star can absorb whatever lies between.
 */
function globSource(glob: string): string {
  let groups = 0;
  const joinByStar = ([first, ...rest]: string[], star: string): string => {
    const last = rest.pop();
    if (last === undefined) return first;
    // A lookahead is never re-entered, so with its back-reference it makes an atomic group.
    const middle = rest.map((run) => `(?=(?<g${++groups}>${star}?${run}))\\k<g${groups}>`);
    return first + middle.join('') + star + last;
  };
  const compileSegment = (tokens: string[]): string => {
    const runs = split(tokens, (token) => token === '*').map(compileRun);
    return `(?!$)${joinByStar(runs, '[^/]*')}(?:/|$)`;
  };

  const segments = split(tokenize(glob), (token) => unescaped(token) === '/');
  const stretches = split(segments, (tokens) => tokens.join('') === '**');
  const compiled = stretches.map((stretch) => stretch.map(compileSegment).join(''));
  return `^${joinByStar(compiled, '(?:[^/]+(?:/|$))*')}$`;
}

function asLiteral(glob: string): Literal | undefined {
  const tokens = tokenize(glob);
  const startsWithStar = tokens[0] === '*';
  const inner = tokens.slice(startsWithStar ? 1 : 0);
  const endsWithStar = inner.at(-1) === '*';
  if (endsWithStar) inner.pop();
  if (inner.some(isWildcard)) return undefined;
  const text = inner.map(unescaped).join('');
  if (startsWithStar) return { text, placement: endsWithStar ? 'anywhere' : 'suffix' };
  return { text, placement: endsWithStar ? 'prefix' : 'whole' };
}

function stopConditionsOf(glob: string, isPath: boolean): StopConditions {
  const tokens = tokenize(glob);
  const anyDepth = Number.POSITIVE_INFINITY;
  // A class may match a `/`, and so hide where the last segment begins.
  if (isPath && tokens.some((token) => token.length > 1 && isWildcard(token)))
    return { stops: STOP_EVERYWHERE, maxDepth: anyDepth };
  const segments = split(tokens, (token) => unescaped(token) === '/');
  const isGlobstar = (segment: string[]): boolean => segment.join('') === '**';
  // A trailing `**` may match nothing, so the directory before it is the first match.
  const last = segments.findLast((segment) => !isGlobstar(segment)) ?? ['*'];
  // A non-ASCII letter may case-fold to an ASCII one.
  const fixed = split(last, (token) => isWildcard(token) || !isAscii(token));
  return {
    stops: stopAtLiteral(literalIn(fixed.map((run) => run.map(unescaped).join('')))),
    maxDepth: isPath && !segments.some(isGlobstar) ? segments.length : anyDepth,
  };
}

/** A glob whose syntax has been checked. */
export class Glob {
  private readonly alternatives: string[];

  constructor(pattern: string) {
    checkLength(pattern);
    this.alternatives = expandBraces(toNfc(pattern));
    // Only a class can be malformed, and compiling it shows whether it is.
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

  stopConditions(isPath: boolean): StopConditions {
    const all = this.alternatives.map((glob) => stopConditionsOf(glob, isPath));
    return {
      stops: STOP_AT_NAMES_NOT_ASCII + [...new Set(all.map(({ stops }) => stops))].join(''),
      maxDepth: Math.max(...all.map(({ maxDepth }) => maxDepth)),
    };
  }

  private compile(caseSensitive: boolean): (text: string) => boolean {
    const sources = this.alternatives.map(globSource);
    // Group names must be unique in an expression, so sources with groups are not joined.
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
