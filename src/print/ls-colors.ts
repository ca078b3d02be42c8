// Reads the LS_COLORS variable as GNU ls does.
import { type ByteString, lowerAscii, toByteString } from '../system/text';

/** A key such as `di` or `*.gz`, and its codes. */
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

/** Skips a value that is more than numbers, so the variable cannot inject escape sequences. */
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

/**
 * Finds the last suffix in the list that ends a name. Letter case counts only for a suffix whose
 * spellings have different values.
 */
export class SuffixTable<Value> {
  /** By the suffix in lower case, and then as spelled. */
  private readonly groups = new Map<ByteString, Map<ByteString, number>>();
  private readonly lengths: number[];

  constructor(private readonly list: readonly [suffix: ByteString, value: Value][]) {
    for (const [position, [suffix]] of list.entries()) {
      const lowered = lowerAscii(suffix);
      this.groups.set(lowered, (this.groups.get(lowered) ?? new Map()).set(suffix, position));
    }
    this.lengths = [...new Set(list.map(([suffix]) => suffix.length))];
  }

  find(name: ByteString): Value | undefined {
    const lowered = lowerAscii(name);
    let last = -1;
    for (const length of this.lengths) {
      const start = name.length - length;
      const group = start < 0 ? undefined : this.groups.get(lowered.slice(start));
      if (!group) continue;
      const positions = [...group.values()];
      const ignoresCase = positions.every((at) => this.list[at][1] === this.list[positions[0]][1]);
      const position = ignoresCase ? Math.max(...positions) : group.get(name.slice(start));
      last = Math.max(last, position ?? -1);
    }
    return last < 0 ? undefined : this.list[last][1];
  }
}
