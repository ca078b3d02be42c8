import { OptionError } from '../core/errors';
import { expandBraces, globUnits } from './braces';
import type { Check } from './filter';
import { globSource, isWildcard, literalOf } from './glob-source';
import type { Placement } from './literal';
import {
  anyOf,
  comparableName,
  comparablePath,
  composed,
  flagsFor,
  limitLength,
  textCheck,
} from './text-check';

/** Past this many, one regular expression is faster than trying fixed texts in turn. */
const MOST_FIXED_TEXTS = 8;

interface FixedText {
  text: string;
  placement: Placement;
}

function asFixedText(glob: string): FixedText | undefined {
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

/** A glob whose syntax has been checked. */
export class Glob {
  private readonly alternatives: string[];

  constructor(pattern: string) {
    limitLength(pattern);
    this.alternatives = expandBraces(composed(pattern));
    // Only a class can be malformed, and compiling is how to tell.
    if (pattern.includes('[')) this.compile(true);
  }

  nameCheck(caseSensitive: boolean): Check {
    const fixed = this.alternatives.map(asFixedText);
    if (fixed.length <= MOST_FIXED_TEXTS && fixed.every((item) => item !== undefined)) {
      return anyOf(fixed.map(({ text, placement }) => textCheck(text, placement, caseSensitive)));
    }
    const matches = this.compile(caseSensitive);
    return (listing, index) => matches(comparableName(listing, index));
  }

  pathCheck(caseSensitive: boolean): Check {
    const matches = this.compile(caseSensitive);
    return (listing, index) => matches(comparablePath(listing, index));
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
