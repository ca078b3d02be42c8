// Tests one name against one segment of a pattern. A segment is the text between two slashes.
import { type Literal, literalIn, literalSelector } from '../model/literals';
import { type Selector, without } from '../model/selection';
import { isAscii, toByteString } from '../system/text';
import { fixedName, picomatch } from './syntax';

const MAX_ALTERNATIVES = 64;
const DOT = 0x2e;

/** The options that control pattern syntax, under picomatch's names. */
export interface Dialect {
  readonly dot: boolean;
  readonly nocase: boolean;
  readonly nobrace: boolean;
  readonly noextglob: boolean;
  readonly noglobstar: boolean;
}

export const HIDDEN: Literal = { text: '.', placement: 'prefix' };
const selectHidden = literalSelector([HIDDEN], true);

export class SegmentMatcher {
  private selectByLiterals: Selector | undefined = undefined;

  constructor(
    /** Every matching name contains at least one of these fixed texts. */
    readonly literals: readonly Literal[],
    /** Whether a name with a leading dot never matches. */
    readonly hidesDots: boolean,
    private readonly passes: (name: string) => boolean,
    /** Whether finding one of `literals` in a name is enough to prove a match. */
    private readonly areLiteralsEnough: boolean,
    private readonly caseSensitive = true,
  ) {}

  test(name: string): boolean {
    return !(this.hidesDots && name.charCodeAt(0) === DOT) && this.passes(name);
  }

  readonly select: Selector = (block, indexes) => {
    let found = indexes;
    if (this.literals.every(({ text }) => text !== '')) {
      this.selectByLiterals ??= literalSelector(this.literals, this.caseSensitive);
      found = this.selectByLiterals(block, found);
    }
    if (!this.areLiteralsEnough) return found.filter((index) => this.test(block.name(index)));
    const mayHaveDots = this.hidesDots && block.joinedNames()?.includes('\0.') !== false;
    return mayHaveDots ? without(found, selectHidden(block, found)) : found;
  };
}

/**
 * Matches a name against a pattern that has been split at its stars: `a*b*c` is given as `a`, `b`
 * and `c`. No backtracking is needed, because the earliest occurrence of each text leaves the most
 * room for the rest.
 */
function hasTexts(name: string, texts: readonly string[]): boolean {
  const last = texts.length - 1;
  if (last === 0) return name === texts[0];
  if (!name.startsWith(texts[0])) return false;
  let position = texts[0].length;
  for (let at = 1; at < last; at++) {
    position = name.indexOf(texts[at], position);
    if (position < 0) return false;
    position += texts[at].length;
  }
  return position + texts[last].length <= name.length && name.endsWith(texts[last]);
}

function segmentOfTexts(alternatives: readonly string[][], hidesDots: boolean): SegmentMatcher {
  return new SegmentMatcher(
    alternatives.map((texts) => literalIn(texts.map(toByteString))),
    hidesDots,
    (name) => alternatives.some((texts) => hasTexts(name, texts)),
    alternatives.every((texts) => texts.filter(Boolean).length <= 1),
  );
}

export function exactSegment(name: string): SegmentMatcher {
  return segmentOfTexts([[name]], false);
}

export function anyName(dot: boolean): SegmentMatcher {
  return segmentOfTexts([['', '']], !dot);
}

/**
 * Builds the matcher for a segment made only of text, single stars and brace lists, such as
 * `*.{c,h}`. The matcher agrees exactly with picomatch, without loading that package.
 */
export function plainSegment(source: string, dialect: Dialect): SegmentMatcher | undefined {
  // Leave special cases to picomatch, which has its own rules for `.*` and for some uses of `+`,
  // `$` and `^`.
  if (dialect.nocase || /[?()[\]|"\\+$^]|[*.]\*|\.\./.test(source)) return undefined;
  let spellings = [''];
  for (const [at, piece] of source.split(/\{([^{}*,]+(?:,[^{}*,]+)+)\}/).entries()) {
    const isList = at % 2 === 1;
    if (isList ? dialect.nobrace : /[{}]/.test(piece)) return undefined;
    const endings = isList ? piece.split(',') : [piece];
    if (spellings.length * endings.length > MAX_ALTERNATIVES) return undefined;
    spellings = spellings.flatMap((start) => endings.map((ending) => start + ending));
  }
  const alternatives = spellings.map((spelling) => spelling.split('*'));
  return segmentOfTexts(alternatives, source[0] === '*' && !dialect.dot);
}

/**
 * Returns the segment with each wildcard, escape and group replaced by a NUL. Returns undefined if
 * the segment has unbalanced brackets, or syntax that may span a slash.
 */
function outlineOf(source: string): string | undefined {
  if (/\*\*|\(\?/.test(source)) return undefined;
  let outline = source.replace(/\\[^\w\\]|\[(?:\[:\w+:\]|[^[\]\\])+\]/g, '\0');
  if (/[[\]"\\]/.test(outline)) return undefined;
  for (let before = ''; before !== outline; ) {
    before = outline;
    outline = outline.replace(/[!@]?\([^(){}]*\)|\{[^(){}]*\}/g, '\0');
  }
  return /[(){}|]/.test(outline) ? undefined : outline.replace(/[*?+$^]/g, '\0');
}

/**
 * Builds the matcher for a glob segment that `plainSegment` cannot handle. The matcher may give
 * false positives, because it sees one segment alone, whereas the picomatch package interprets a
 * segment in context. Returns undefined if the segment has an unclosed bracket, or could match a
 * slash.
 */
export function looseSegment(source: string, dialect: Dialect): SegmentMatcher | undefined {
  const name = dialect.nocase ? undefined : fixedName(source);
  if (name !== undefined && !/[+$^]/.test(source)) return exactSegment(name);
  const outline = outlineOf(source);
  if (outline === undefined) return undefined;
  const texts = outline.split('\0').map((text) => (isAscii(text) ? text : ''));
  const literal = literalIn(texts.some(Boolean) ? texts : ['', '']);
  const expression = expressionOf(`x/${source}`, { ...dialect, dot: true }, false);
  const hidesDots = !dialect.dot && source[0] === '*' && source[1] !== '(';
  const passes = (each: string): boolean => expression.test(`x/${each}`);
  return new SegmentMatcher([literal], hidesDots, passes, false, !dialect.nocase);
}

export function expressionOf(pattern: string, dialect: Dialect, mayNegate: boolean): RegExp {
  // Without the `s` flag, wildcards would miss names that contain a line break.
  const flags = dialect.nocase ? 'is' : 's';
  return picomatch().makeRe(pattern, { ...dialect, flags, posix: true, nonegate: !mayNegate });
}
