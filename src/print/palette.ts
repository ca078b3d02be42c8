// Colours, from LS_COLORS or the defaults.
import type chalkModule from 'chalk';
import { TypeCode, typeOfMode } from '../model/entry';
import { type ByteString, toByteString } from '../system/text';
import { parseLsColors, type Setting, SuffixTable } from './ls-colors';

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
/**
 * The LS_COLORS keys that depend on a file's permission bits. A row applies if the entry has the
 * row's type and all of the row's bits. The first row that applies and has a colour wins.
 */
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

/** The colours that ls uses for the keys that LS_COLORS leaves out. */
const LS_DEFAULTS =
  'di=01;34:ln=01;36:pi=33:so=01;35:bd=01;33:cd=01;33:ex=01;32:su=37;41:sg=30;43:st=37;44:ow=34;42:tw=30;42';

/**
 * Makes a colouring function for each LS_COLORS setting. Settings with the same escape codes share
 * one function, so colours can be compared with `===`.
 */
function paintsOf(settings: readonly Setting[]): [string, Paint][] {
  const made = new Map<string, Paint>();
  return settings.map(([key, codes]) => {
    const paint =
      made.get(codes) ??
      (/[1-9]/.test(codes) ? (name: string) => `\x1b[${codes}m${name}\x1b[0m` : plain);
    made.set(codes, paint);
    return [key, paint];
  });
}

/** The metadata that is already known about an entry. Choosing a colour never calls stat. */
export interface Details {
  readonly mode?: number;
  /** The number of hard links. */
  readonly links?: number;
  /** For a symbolic link, the mode of its target, or 0 if the target is missing. */
  readonly targetMode?: number;
}

export class Palette {
  readonly faint: Paint;
  private readonly paints: Map<string, Paint>;
  private readonly suffixes: SuffixTable<Paint>;
  private readonly ofOtherFiles: Paint;
  /** Whether links take the colour of their targets, as `ln=target` in LS_COLORS asks. */
  private readonly linksLookLikeTargets: boolean;

  constructor(lsColors: string | undefined) {
    // chalk is loaded here, so that runs without colour never load it.
    const { Chalk } = require('chalk') as typeof import('chalk');
    const chalk = new Chalk({ level: 1 });
    const settings = lsColors ? parseLsColors(`${LS_DEFAULTS}:${lsColors}`) : undefined;
    const paints = settings ? paintsOf(settings) : defaults(chalk);
    this.faint = chalk.dim;
    this.paints = new Map(paints);
    this.suffixes = new SuffixTable(
      paints.filter(([key]) => key[0] === '*').map(([key, paint]) => [key.slice(1), paint]),
    );
    this.ofOtherFiles = this.paints.get('fi') ?? this.paints.get('no') ?? plain;
    this.linksLookLikeTargets = new Map(settings).get('ln') === 'target';
  }

  get countsHardLinks(): boolean {
    return this.colorOf('mh') !== undefined;
  }

  /** Whether any colour depends on what a link leads to. */
  needsTargetModes(showsTargets: boolean): boolean {
    return (
      this.linksLookLikeTargets ||
      this.colorOf('or') !== undefined ||
      (showsTargets && this.colorOf('mi') !== undefined)
    );
  }

  /**
   * A faster version of `paintFor`, for an entry whose name is ASCII and whose only known metadata
   * is its type.
   */
  paintForAscii(type: number, name: ByteString): Paint {
    return type === TypeCode.file
      ? (this.suffixes.find(name) ?? this.ofOtherFiles)
      : this.paintFor(type, name);
  }

  paintFor(type: number, name: string, details: Details = {}): Paint {
    const paint =
      type === TypeCode.link ? this.ofLink(name, details) : this.ofType(type, name, details);
    return paint ?? this.paints.get('no') ?? plain;
  }

  /** Chooses the colour of a link's target, which is printed after the arrow. */
  paintForTarget(target: string, { mode, targetMode }: Details): Paint {
    if (targetMode === undefined) return plain;
    const paint =
      targetMode === 0
        ? (this.colorOf('mi') ?? this.paints.get('or'))
        : this.ofType(typeOfMode(targetMode), target, { mode: mode && targetMode });
    return paint ?? plain;
  }

  private ofLink(name: string, { mode, targetMode }: Details): Paint | undefined {
    if (!this.linksLookLikeTargets)
      return (targetMode === 0 ? this.colorOf('or') : undefined) ?? this.paints.get('ln');
    // A link must get the same colour as its target. If `mode` was not fetched, the target itself
    // is coloured regardless of its permission bits, so ignore those bits for the link too.
    return targetMode
      ? this.ofType(typeOfMode(targetMode), name, { mode: mode && targetMode })
      : this.paints.get('or');
  }

  private ofType(type: number, name: string, { mode = 0, links = 1 }: Details): Paint | undefined {
    const byMode = mode === 0 ? undefined : this.ofMode(type, mode);
    if (byMode) return byMode;
    if (type !== TypeCode.file) return this.paints.get(TYPE_KEYS[type]);
    return (
      (links > 1 ? this.colorOf('mh') : undefined) ??
      this.suffixes.find(toByteString(name)) ??
      this.paints.get('fi')
    );
  }

  private ofMode(type: number, mode: number): Paint | undefined {
    for (const [key, keyType, bits] of MODE_KEYS) {
      const paint = keyType === type && (mode & bits) === bits && this.colorOf(key);
      if (paint) return paint;
    }
    return undefined;
  }

  /**
   * Returns the colour for an LS_COLORS key. Returns undefined if the key is unset, empty or `00`,
   * so that the caller can fall back to another key.
   */
  private colorOf(key: string): Paint | undefined {
    const paint = this.paints.get(key);
    return paint === plain ? undefined : paint;
  }
}
