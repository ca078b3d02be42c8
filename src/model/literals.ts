// Finds fixed texts in all the names of a block at once, by a regular expression over their joined
// bytes. That is machine code from the start, while a loop over the names would be interpreted for
// much of an everyday search.
import { escapeRegExp } from '../system/escaping';
import type { ByteString } from '../system/text';
import type { Block } from './block';
import { type Selector, selectorOf } from './selection';

/** Where in a name the text must stand. An extension is a suffix that is not the whole name. */
export type Placement = 'whole' | 'prefix' | 'suffix' | 'extension' | 'anywhere';

export interface Literal {
  readonly text: ByteString;
  readonly placement: Placement;
}

/** If fewer than one entry in this many is a candidate, testing them one by one is cheaper. */
const SPARSE = 16;
/** How many candidates are skipped at once when the next match is far ahead. */
const STRIDE = 16;
/**
 * Up to this many literals are first looked for with `includes`. That costs less than compiling a
 * regular expression that may find nothing.
 */
const MAX_NEEDLES = 8;

/**
 * The longest literal that every match of a pattern has. The pattern is given as the fixed texts
 * between its wildcards, so `*.o` is `['', '.o']`.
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
 * Keeps the source plain text where it can, since V8 merges the common prefixes of such
 * alternatives.
 */
function sourceOf(literal: Literal): string {
  if (literal.text === '') return literal.placement === 'whole' ? '[]' : '[^\0]';
  const source = escapeRegExp(delimited(literal));
  return literal.placement === 'extension' ? `${source}(?<!\0${source})` : source;
}

/** One flat loop, since V8 takes longer to optimize nested ones than an everyday search runs. */
function search(pattern: RegExp, text: string, block: Block, indexes: readonly number[]): number[] {
  // A name's offset in the block is the position of the NUL before it in the text.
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

const selectNone: Selector = () => [];

/** Selects the names that have any of the literals. If case is ignored, they must be ASCII. */
export function literalSelector(literals: readonly Literal[], caseSensitive: boolean): Selector {
  if (literals.length === 0) return selectNone;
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
