// The pattern for one name, in a form that both globs and git's wildcards are parsed into.

import { type Literal, literalIn } from '../model/literals';
import { escapeRegExp } from '../system/escaping';
import { isAscii, lowerAscii } from '../system/text';

/** In a segment's text these stand for wildcards. No name can hold them. */
export const STAR = '\0';
export const CLASS = '/';
/** The class of `?`. */
export const ANY_CHARACTER = '[^]';

const WILDCARD = /[\0/]/;

/** How a segment compares names. */
export interface MatchMode {
  /** Whether its text and names are decoded and in NFC. If not, they are bytes. */
  readonly isUnicode: boolean;
  /** With bytes only ASCII letters have a case, and its text must be in lower case. */
  readonly ignoresCase: boolean;
}

export class Segment {
  /** A fixed text that every match has. */
  readonly literal: Literal;
  /** Whether every name that has `literal` is a match. */
  readonly isLiteral: boolean;
  private compiled: RegExp | undefined = undefined;

  constructor(
    /** Characters that stand for themselves, STAR and CLASS. */
    readonly text: string,
    /** The source of a regular expression for each CLASS, in order. */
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

  /** Two segments with one key match the same names. */
  get key(): string {
    return [this.matchMode.ignoresCase, this.text, ...this.classes].join('\n');
  }

  /** Like `literal`, for the bytes of ASCII names. A letter beyond ASCII may fold to one within it. */
  get byteLiteral(): Literal {
    if (!this.matchMode.isUnicode || isAscii(this.text)) return this.literal;
    return literalIn(this.text.split(/[\0/]|[^\0-\x7f]/));
  }

  /** Whether every name that has `byteLiteral` is a match. */
  get isByteLiteral(): boolean {
    const { isUnicode, ignoresCase } = this.matchMode;
    if (isUnicode) return this.isLiteral && isAscii(this.text);
    // git leaves an escaped capital as it is, and so it matches nothing.
    return this.isLiteral && !(ignoresCase && /[A-Z\x80-\xff]/.test(this.text));
  }

  matches(name: string): boolean {
    const { isUnicode, ignoresCase } = this.matchMode;
    const subject = ignoresCase && !isUnicode ? lowerAscii(name) : name;
    // Most rules of an ignore file fail here, and so are never compiled.
    if (!isUnicode && !subject.includes(this.literal.text)) return false;
    if (!this.compiled && this.text.length > name.length && !this.mayFit(name)) return false;
    this.compiled ??= this.compile();
    return this.compiled.test(subject);
  }

  /** A line of an ignore file may be too long for a regular expression. No name is that long. */
  private mayFit(name: string): boolean {
    return this.text.replaceAll(STAR, '').length <= 2 * name.length;
  }

  /**
   * A plain translation of `*a*a*a*a*b` would try every way to divide a name among the stars. Here
   * each run between stars is matched at its earliest position and never retried. That loses no match,
   * because the next star can absorb whatever lies between.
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
    // A lookahead is never re-entered, so with its back-reference it makes an atomic group.
    const middle = rest.map((run, at) => `(?=(.*?${run}))(?:\\${at + 1})`).join('');
    const { isUnicode, ignoresCase } = this.matchMode;
    const flags = isUnicode ? (ignoresCase ? 'sui' : 'su') : 's';
    return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, flags);
  }
}

/** In a pattern, `**`: any number of directories, or none. It is never last. */
export const GLOBSTAR = new Segment(STAR, [], { isUnicode: false, ignoresCase: false });
