// Reads the LS_COLORS variable as GNU ls does.
import { type ByteString, toByteString } from '../system/text';

/** One LS_COLORS setting: a key such as `di` or `*.gz`, and its colour codes. */
export type Setting = [key: ByteString, codes: string];

const LETTER_ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '?': '\x7f',
  _: ' ',
};

function withoutEscapes(text: ByteString): ByteString {
  return text.replace(/\\(?:[0-7]+|[xX][\da-fA-F]*|.)|\^[?-~]/gs, (sequence) => {
    const rest = sequence.slice(1);
    if (sequence[0] === '^')
      return rest === '?' ? '\x7f' : String.fromCharCode(rest.charCodeAt(0) & 0x1f);
    if (!/^[0-7xX]/.test(rest)) return LETTER_ESCAPES[rest] ?? rest;
    const byte = /^x/i.test(rest) ? Number.parseInt(rest.slice(1), 16) : Number.parseInt(rest, 8);
    return String.fromCharCode(byte & 0xff);
  });
}

/**
 * Parses LS_COLORS. A value that is not a list of numbers is skipped, so the variable cannot inject
 * escape sequences.
 */
export function parseLsColors(text: string): Setting[] {
  const settings: Setting[] = [];
  for (const entry of toByteString(text).match(/(?:\^\\|\\.|[^:])+/gs) ?? []) {
    const [, key, value] = /^((?:\^\\|\\.|[^\\=])+)=(.*)$/s.exec(entry) ?? [];
    if (key === undefined) continue;
    const codes = withoutEscapes(value);
    if (/^[\d;:]*$/.test(codes) || (key === 'ln' && codes === 'target'))
      settings.push([withoutEscapes(key), codes]);
  }
  return settings;
}

/** A node of a trie that spells suffixes backwards, in lower case. */
interface SuffixNode {
  /** The child nodes, indexed by the byte before this suffix: the child of `gz` at `.` is `.gz`. */
  readonly longer: (SuffixNode | undefined)[];
  /** Maps each letter-case variant of this suffix to its position in the list of settings. */
  spellings?: Map<ByteString, number>;
  /**
   * The index of the LS_COLORS setting to use for this suffix, regardless of letter case. Set only
   * if all listed case variants, such as `.jpg` and `.JPG`, have the same value.
   */
  inAnyCase?: number | undefined;
}

function lowerByte(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte;
}

/**
 * Looks up a file name in a list of suffixes. If several suffixes match, the last one listed wins.
 * Letter case is ignored, unless variants such as `.c` and `.C` are listed with different values.
 */
export class SuffixTable<Value> {
  private readonly root: SuffixNode = { longer: [] };

  constructor(private readonly list: readonly [suffix: ByteString, value: Value][]) {
    for (const [position, [suffix, value]] of list.entries()) {
      let node = this.root;
      for (let at = suffix.length - 1; at >= 0; at--) {
        const byte = lowerByte(suffix.charCodeAt(at));
        node.longer[byte] ??= { longer: [] };
        node = node.longer[byte];
      }
      node.spellings = (node.spellings ?? new Map<ByteString, number>()).set(suffix, position);
      const isUniform = [...node.spellings.values()].every((other) => list[other][1] === value);
      node.inAnyCase = isUniform ? position : undefined;
    }
  }

  find(name: ByteString): Value | undefined {
    let last = -1;
    let node: SuffixNode | undefined = this.root;
    for (let start = name.length; node; start--) {
      if (node.spellings)
        last = Math.max(last, node.inAnyCase ?? node.spellings.get(name.slice(start)) ?? -1);
      node = start > 0 ? node.longer[lowerByte(name.charCodeAt(start - 1))] : undefined;
    }
    return last < 0 ? undefined : this.list[last][1];
  }
}
