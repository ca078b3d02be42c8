// Colours, from LS_COLORS or the defaults.
import type chalkModule from 'chalk';
import { TypeCode } from '../model/entry';

export type Paint = (text: string) => string;
const plain: Paint = (text) => text;

const TYPE_KEYS: Record<number, string> = {
  [TypeCode.file]: 'fi',
  [TypeCode.dir]: 'di',
  [TypeCode.link]: 'ln',
  [TypeCode.pipe]: 'pi',
  [TypeCode.socket]: 'so',
  [TypeCode.block]: 'bd',
  [TypeCode.char]: 'cd',
};
/** A key applies to a type whose mode has all of these bits; the first that applies wins. */
const MODE_KEYS: [key: string, type: number, bits: number][] = [
  ['su', TypeCode.file, 0o4000],
  ['sg', TypeCode.file, 0o2000],
  ...[0o100, 0o010, 0o001].map((bit): [string, number, number] => ['ex', TypeCode.file, bit]),
  ['tw', TypeCode.dir, 0o1002],
  ['ow', TypeCode.dir, 0o002],
  ['st', TypeCode.dir, 0o1000],
];

function defaults(chalk: typeof chalkModule): [string, Paint][] {
  const suffixes = (list: string, paint: Paint): [string, Paint][] =>
    list.split(' ').map((suffix) => [`*.${suffix}`, paint]);
  const { blue, cyan, green, magenta, red, yellow } = chalk;
  return [
    ...Object.entries({
      di: blue.bold,
      ln: cyan,
      pi: yellow,
      so: magenta.bold,
      bd: yellow.bold,
      cd: yellow.bold,
      ex: green,
    }),
    ...suffixes('7z bz2 deb gz jar rar rpm tar tgz xz zip zst', red),
    ...suffixes('avif flac gif heic jpeg jpg mkv mov mp3 mp4 ogg png svg wav webm webp', magenta),
  ];
}

/**
 * Skips values with anything but digits and `;`, so the variable cannot inject escape sequences.
 */
function parseLsColors(text: string): [string, Paint][] {
  return [...text.matchAll(/([^:=]+)=([\d;]*)(?=:|$)/g)].map(([, key, codes]) => [
    key,
    /[1-9]/.test(codes) ? (name) => `\x1b[${codes}m${name}\x1b[0m` : plain,
  ]);
}

export class Palette {
  readonly faint: Paint;
  private readonly paints: Map<string, Paint>;
  /** Keyed in lower case. It is the fallback when no suffix matches in its exact case. */
  private readonly suffixes = new Map<string, Paint>();
  private readonly suffixLengths: number[];

  constructor(lsColors: string | undefined) {
    // Loaded late, to keep it out of every run without colour.
    const { Chalk } = require('chalk') as typeof import('chalk');
    const chalk = new Chalk({ level: 1 });
    const builtIn = defaults(chalk);
    this.faint = chalk.dim;
    // As in ls, a type that the variable leaves out keeps its default.
    this.paints = new Map(
      lsColors
        ? [...builtIn.filter(([key]) => key[0] !== '*'), ...parseLsColors(lsColors)]
        : builtIn,
    );
    for (const [key, paint] of this.paints)
      if (key[0] === '*') this.suffixes.set(key.slice(1).toLowerCase(), paint);
    this.suffixLengths = [...new Set([...this.suffixes.keys()].map(({ length }) => length))].sort(
      (a, b) => b - a,
    );
  }

  /**
   * Colours that depend on the mode apply only if the caller passes it. No stat is made for them.
   */
  paintFor(type: number, name: string, mode = 0): Paint {
    for (const [key, keyType, bits] of MODE_KEYS) {
      const paint = keyType === type && (mode & bits) === bits && this.paints.get(key);
      if (paint && paint !== plain) return paint;
    }
    for (const length of type === TypeCode.file ? this.suffixLengths : []) {
      const suffix = name.slice(-length);
      const paint = this.paints.get(`*${suffix}`) ?? this.suffixes.get(suffix.toLowerCase());
      if (paint) return paint;
    }
    return this.paints.get(TYPE_KEYS[type]) ?? plain;
  }
}
