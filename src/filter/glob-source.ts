// Turns a glob without braces into a regular expression that cannot backtrack far.
//
// picomatch's own output for `*a*a*a*a*a*b` tries every way to share a name among the stars. So it
// compiles only the runs between stars. Each run is then placed as early as it fits and never moved
// again, which loses no match: the next star can take up whatever lies between.
import type picomatch from 'picomatch';
import { globUnits } from './braces';

export function isWildcard(unit: string): boolean {
  return unit === '*' || unit === '?' || (unit.length > 1 && unit.startsWith('['));
}

export function literalOf(unit: string): string {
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

export function split<Item>(items: Item[], isSeparator: (item: Item) => boolean): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (isSeparator(item)) parts.push([]);
    else parts[parts.length - 1].push(item);
  }
  return parts;
}

export function globSource(glob: string): string {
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
