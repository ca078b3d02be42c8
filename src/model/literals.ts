// Searches a block (a batch of entries) for names that contain fixed strings. The names are joined
// into one string and searched with one regular expression. V8 compiles a regular expression to
// machine code straight away, whereas a JavaScript loop would be interpreted for much of a short
// search.

import { escapeRegExp } from '../system/escaping';
import { type ByteString, isAscii, lowerAscii } from '../system/text';
import type { Block } from './block';
import { type Selector, selectorOf } from './selection';

/** Where in a name a literal's text must occur. An extension is a suffix that is not the whole name. */
export type LiteralPlacement = 'whole' | 'prefix' | 'suffix' | 'extension' | 'anywhere';

export interface Literal {
  readonly text: ByteString;
  readonly placement: LiteralPlacement;
}

/**
 * A threshold for choosing how to test a batch of names. If fewer than 1 in `SPARSE` names need
 * testing, it is cheaper to test each one than to join all the names and search that string.
 */
const SPARSE = 16;
/** How many candidate entries the search skips at once when the next matching name is far ahead. */
const STRIDE = 16;
const NO_LENGTHS: readonly number[] = [];
/**
 * With this many literals or fewer, file names are first searched for each literal with
 * `String.includes`. That costs less than compiling a regular expression that may find nothing.
 */
const MAX_NEEDLES = 8;
/** With more literals than this, a regular expression is slower than a `LiteralIndex`. */
const MAX_ALTERNATIVES = 200;

/**
 * Returns the longest piece of fixed text in a pattern, and where in a name that text must occur.
 * `fixedTexts` is the pattern split at its wildcards, so `*.o` is `['', '.o']`.
 */
export function literalIn(fixedTexts: readonly ByteString[]): Literal {
  const last = fixedTexts.length - 1;
  let longest = 0;
  for (let at = 1; at <= last; at++) {
    if (fixedTexts[at].length > fixedTexts[longest].length) longest = at;
  }
  const text = fixedTexts[longest];
  if (longest === 0) return { text, placement: last === 0 ? 'whole' : 'prefix' };
  return { text, placement: longest === last ? 'suffix' : 'anywhere' };
}

/** The literal as it appears in `joinedNames`, where each name has a NUL on both sides. */
function delimited({ text, placement }: Literal): ByteString {
  const before = placement === 'whole' || placement === 'prefix' ? '\0' : '';
  return before + text + (placement === 'prefix' || placement === 'anywhere' ? '' : '\0');
}

/**
 * The source of a regular expression for a literal. The source is plain text where possible,
 * because V8 merges the common prefixes of plain alternatives.
 */
function sourceOf(literal: Literal): string {
  if (literal.text === '') return literal.placement === 'whole' ? '[]' : '[^\0]';
  const source = escapeRegExp(delimited(literal));
  return literal.placement === 'extension' ? `${source}(?<!\0${source})` : source;
}

/**
 * Selects the entries whose names match `pattern`. The code is one flat loop, because a typical
 * search would end before V8 had optimized nested loops.
 */
function search(pattern: RegExp, text: string, block: Block, indexes: readonly number[]): number[] {
  // `text` holds all the names, as in `\0foo\0bar\0`. The offsets in `block` do not count the first
  // NUL, so `text[start]` below is the NUL just before a name.
  const { memory, entriesAt } = block;
  const { words } = memory;
  const found: number[] = [];
  let lastMatched = 0;
  for (let position = 0; position < indexes.length; position++) {
    const index = indexes[position];
    const start = words[entriesAt + index * 2];
    if (lastMatched <= start) {
      pattern.lastIndex = start;
      if (!pattern.test(text)) break;
      lastMatched = pattern.lastIndex - 1;
    }
    const ahead = position + STRIDE;
    if (lastMatched <= words[entriesAt + index * 2 + 2]) found.push(index);
    else if (ahead < indexes.length && words[entriesAt + indexes[ahead] * 2] < lastMatched)
      position = ahead - 1;
  }
  return found;
}

/**
 * Folds case, so that texts that differ only in case become equal. Each letter is folded
 * separately, so a substring folds the same way alone as inside a longer text.
 */
function foldCase(text: string): string {
  const fold = (letter: string): string => letter.toLowerCase().toUpperCase().toLowerCase();
  return isAscii(text) ? text.toLowerCase() : [...text].map(fold).join('');
}

/**
 * An index of items that each have a fixed string (a literal). Given a name, finds the items whose
 * string occurs in that name, in time linear in the name's length.
 */
export class LiteralIndex<Item> {
  /**
   * Maps a fixed string to the items, such as patterns, that require the string. Each key has
   * passed through `delimited()` and `foldCase()`.
   */
  private readonly byText = new Map<string, Item[]>();
  private readonly withoutText: Item[] = [];
  /**
   * The distinct lengths of the indexed strings: prefixes, suffixes and inner substrings. If all
   * prefixes have length 3 or 5, a lookup tries only a name's first 3 and first 5 characters.
   * `innerLengths` is keyed by the substring's first character.
   */
  private readonly prefixLengths: number[] = [];
  private readonly suffixLengths: number[] = [];
  private readonly innerLengths = new Map<number, number[]>();

  constructor(items: readonly Item[], literalOf: (item: Item) => Literal) {
    for (const item of items) {
      const literal = literalOf(item);
      const text = foldCase(delimited(literal));
      if (literal.text === '') this.withoutText.push(item);
      else if (!this.byText.get(text)?.push(item)) this.add(text, literal.placement, item);
    }
  }

  /**
   * Each item is indexed under a fixed string. Returns the items whose string may occur in `name`.
   * The lookup is approximate (it ignores case, for example), so there may be false matches. An
   * item may be returned more than once.
   */
  candidatesFor(name: string): Item[] {
    const { byText, innerLengths } = this;
    const text = foldCase(`\0${name}\0`);
    let found = this.withoutText;
    const lookUp = (start: number, end: number): void => {
      const items = start >= 0 && end <= text.length && byText.get(text.slice(start, end));
      if (items) found = found.concat(items);
    };
    lookUp(0, text.length);
    for (const length of this.prefixLengths) lookUp(0, length);
    for (const length of this.suffixLengths) lookUp(text.length - length, text.length);
    for (let start = 1; innerLengths.size > 0 && start < text.length; start++) {
      for (const length of innerLengths.get(text.charCodeAt(start)) ?? NO_LENGTHS)
        lookUp(start, start + length);
    }
    return found;
  }

  private add(text: string, placement: LiteralPlacement, item: Item): void {
    this.byText.set(text, [item]);
    if (placement === 'whole') return;
    let lengths = placement === 'prefix' ? this.prefixLengths : this.suffixLengths;
    if (placement === 'anywhere') {
      lengths = this.innerLengths.get(text.charCodeAt(0)) ?? [];
      this.innerLengths.set(text.charCodeAt(0), lengths);
    }
    if (!lengths.includes(text.length)) lengths.push(text.length);
  }
}

function indexedSelector(literals: readonly Literal[], caseSensitive: boolean): Selector {
  const index = new LiteralIndex(literals, (literal) => literal);
  const fold = caseSensitive ? (text: ByteString) => text : lowerAscii;
  const has = (name: ByteString, literal: Literal): boolean => {
    const start = literal.placement === 'extension' ? name.slice(1) : `\0${name}`;
    return fold(`${start}\0`).includes(fold(delimited(literal)));
  };
  return selectorOf((block, at) => {
    const name = block.rawName(at);
    const candidates = index.candidatesFor(name);
    return candidates.length > 0 && candidates.some((literal) => has(name, literal));
  });
}

const selectNone: Selector = () => [];

/**
 * Returns a selector for the names that contain any of the literals. If case is ignored, the
 * literals must be ASCII.
 */
export function literalSelector(literals: readonly Literal[], caseSensitive: boolean): Selector {
  if (literals.length === 0) return selectNone;
  if (literals.length > MAX_ALTERNATIVES) {
    const distinct = new Map(
      literals.map((literal) => [literal.placement + literal.text, literal]),
    );
    if (distinct.size < literals.length)
      return literalSelector([...distinct.values()], caseSensitive);
    return indexedSelector(literals, caseSensitive);
  }
  const needles = caseSensitive && literals.length <= MAX_NEEDLES && literals.map(delimited);
  let compiled: RegExp | undefined;
  const pattern = (): RegExp => {
    compiled ??= new RegExp(literals.map(sourceOf).join('|'), caseSensitive ? 'g' : 'gi');
    compiled.lastIndex = 0;
    return compiled;
  };
  const oneByOne = selectorOf((block, index) => pattern().test(`\0${block.rawName(index)}\0`));

  return (block, indexes) => {
    const names = indexes.length * SPARSE >= block.count && block.joinedNames();
    if (!names) return oneByOne(block, indexes);
    if (!compiled && needles && !needles.some((needle) => names.includes(needle))) return [];
    return search(pattern(), names, block, indexes);
  };
}
