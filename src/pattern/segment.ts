// A segment is the pattern for one name in a path. Both globs and git's wildcards are parsed into
// segments.

import { type Literal, literalIn } from '../model/literals';
import { escapeRegExp } from '../system/escaping';
import { isAscii, lowerAscii } from '../system/text';

/**
 * STAR and CLASS stand for wildcards in a segment's text. No file name can contain these
 * characters.
 */
export const STAR = '\0';
export const CLASS = '/';
/** The character class that the wildcard `?` becomes in a regular expression. */
export const ANY_CHARACTER = '[^]';

const WILDCARD = /[\0/]/;

/** How a segment compares names. */
export interface MatchMode {
  /**
   * True if the pattern and the file names are compared as Unicode text in NFC, false if as bytes.
   */
  readonly isUnicode: boolean;
  /**
   * Whether case is ignored. If the segment is matched as bytes rather than as Unicode text, only
   * ASCII case is ignored, and the segment's text must be in lower case.
   */
  readonly ignoresCase: boolean;
}

export class Segment {
  /** A fixed text that every matching name contains. */
  readonly literal: Literal;
  /** Whether finding `literal` in a name is enough to prove a match. */
  readonly isLiteral: boolean;
  private compiled: RegExp | undefined = undefined;

  constructor(
    /** The pattern, made of literal characters and the wildcard markers STAR and CLASS. */
    readonly text: string,
    /** The source of a regular expression for each CLASS marker in `text`, in order. */
    readonly classes: readonly string[],
    readonly matchMode: MatchMode,
    literal?: Literal,
  ) {
    this.literal = literal ?? literalIn(text.split(WILDCARD));
    this.isLiteral = literal !== undefined || /^\0?[^\0/]+\0?$|^\0$/.test(text);
  }

  static ofLiteral(literal: Literal, matchMode: MatchMode): Segment {
    const { text, placement } = literal;
    if (WILDCARD.test(text)) return new Segment('', [], matchMode);
    const before = { whole: '', prefix: '', suffix: STAR, anywhere: STAR, extension: CLASS + STAR };
    const after = placement === 'prefix' || placement === 'anywhere' ? STAR : '';
    return new Segment(before[placement] + text + after, [ANY_CHARACTER], matchMode, literal);
  }

  /** A key for grouping segments: segments with equal keys match the same names. */
  get key(): string {
    return [this.matchMode.ignoresCase, this.text, ...this.classes].join('\n');
  }

  /**
   * A substring that an ASCII name must contain to match the pattern. The substring omits the
   * pattern's non-ASCII letters, because ignoring case can make such a letter match an ASCII one.
   */
  get byteLiteral(): Literal {
    if (!this.matchMode.isUnicode || isAscii(this.text)) return this.literal;
    return literalIn(this.text.split(/[\0/]|[^\0-\x7f]/));
  }

  /** Whether finding `byteLiteral` in a name is enough to prove a match. */
  get isByteLiteral(): boolean {
    const { isUnicode, ignoresCase } = this.matchMode;
    if (isUnicode) return this.isLiteral && isAscii(this.text);
    // When git ignores case, it converts names to lower case but leaves an escaped capital such as
    // `\A` unchanged. So a pattern with such a capital matches nothing.
    return this.isLiteral && !(ignoresCase && /[A-Z\x80-\xff]/.test(this.text));
  }

  matches(name: string): boolean {
    const { isUnicode, ignoresCase } = this.matchMode;
    const subject = ignoresCase && !isUnicode ? lowerAscii(name) : name;
    // Most rules of an ignore file fail this cheap test, and so are never compiled.
    if (!isUnicode && !subject.includes(this.literal.text)) return false;
    if (!this.compiled && this.text.length > name.length && !this.mayFit(name)) return false;
    this.compiled ??= this.compile();
    return this.compiled.test(subject);
  }

  /**
   * Whether the name is long enough to match the pattern. This check avoids compiling a huge line
   * of an ignore file, which could be too long for a regular expression.
   */
  private mayFit(name: string): boolean {
    return this.text.replaceAll(STAR, '').length <= 2 * name.length;
  }

  /**
   * Compiles the segment to a regular expression. A plain translation of `*a*a*a*a*b` would
   * backtrack exponentially, so each text between stars is matched at its earliest position and
   * never retried. No match is lost, because the next star absorbs any characters that follow.
   */
  private compile(): RegExp {
    let nextClass = 0;
    const [first, ...rest] = this.text.split(/\0+/).map((run) =>
      run
        .split(CLASS)
        .map(escapeRegExp)
        .reduce((source, text) => source + this.classes[nextClass++] + text),
    );
    const last = rest.pop();
    // A lookahead never backtracks once it has matched, so a lookahead plus a back-reference acts
    // as an atomic group.
    const middle = rest.map((run, at) => `(?=(.*?${run}))(?:\\${at + 1})`).join('');
    const { isUnicode, ignoresCase } = this.matchMode;
    const flags = isUnicode ? (ignoresCase ? 'sui' : 'su') : 's';
    return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, flags);
  }
}

/** The segment `**`, which matches zero or more directories. It is never a pattern's last segment. */
export const GLOBSTAR = new Segment(STAR, [], { isUnicode: false, ignoresCase: false });
