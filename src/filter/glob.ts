import { OptionError } from '../core/errors';
import { type Literal, literalIn } from '../core/literals';
import { type Selector, selectorOf } from '../core/selection';
import { STOP_AT_NAMES_NOT_ASCII, STOP_EVERYWHERE, type Stops, stopAtLiteral } from '../core/stops';
import { isAscii } from '../core/text';
import { expandBraces, globUnits } from './braces';
import { globSource, isWildcard, literalOf, split } from './glob-source';
import {
  comparableName,
  comparablePath,
  composed,
  flagsFor,
  limitLength,
  textSelector,
} from './text-check';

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
