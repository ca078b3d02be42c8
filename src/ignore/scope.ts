// The ignore rules in force in one directory. Going down a level takes a segment off each anchored
// pattern, so an entry is only ever matched by its name, and no path is built.

import type { Block } from '../model/block';
import { type Selector, union, without } from '../model/selection';
import type { Stops } from '../model/stops';
import { type ByteString, caseFoldTable } from '../system/text';
import type { Accents } from './accents';
import {
  candidatesFor,
  type IgnoreRule,
  NameRules,
  type Remainder,
  type RuleFile,
  remainderOf,
  stopsFor,
} from './rule-file';
import { ANY_DIRECTORIES, Name, parseWildcards } from './wildcards';

/**
 * By the source of the rules. A higher precedence wins; at equal precedence, the file added later.
 */
export const Precedence = { given: 0, git: 1, ignore: 2, dotGit: 3 } as const;

/** Adds the remainder after each `**`, since `**` may match zero directories. */
function expandGlobstars(remainders: readonly Remainder[]): readonly Remainder[] {
  if (!remainders.some(({ segment }) => segment === ANY_DIRECTORIES)) return remainders;
  const all = new Set(remainders);
  for (const { segment, next } of all) if (segment === ANY_DIRECTORIES && next) all.add(next);
  return [...all];
}

function nameOf(text: ByteString): Name {
  return new Name(Buffer.from(text, 'latin1'));
}

function descend(remainders: readonly Remainder[], name: Name): readonly Remainder[] {
  const left: Remainder[] = [];
  for (const remainder of remainders) {
    const { segment, next } = remainder;
    if (segment === ANY_DIRECTORIES) left.push(remainder);
    else if (next && segment.matches(name)) left.push(next);
  }
  return expandGlobstars(left);
}

/** Whether a whole path matches a pattern. */
export function matchesPath(pattern: ByteString, path: ByteString, ignoreCase: boolean): boolean {
  const whole = remainderOf({} as IgnoreRule, parseWildcards(pattern, caseFoldTable(ignoreCase)));
  const names = path.split('/').map((name) => nameOf(name));
  const last = names.pop() as Name;
  const left = names.reduce(descend, expandGlobstars(whole ? [whole] : []));
  return left.some(({ segment, next }) => !next && segment.matches(last));
}

/** One file's rules, as seen from a directory at or below it. */
class Layer {
  readonly here: NameRules | undefined;
  /** The anchored rules that may match further down. */
  readonly deeper: readonly Remainder[];
  /** Selects the names that its anchored rules might match, here or further down. */
  readonly candidates: Selector;

  constructor(
    readonly precedence: number,
    readonly file: RuleFile,
    remainders: readonly Remainder[],
  ) {
    this.here = NameRules.of(remainders.filter(({ next }) => !next));
    this.deeper = remainders.filter(({ next }) => next);
    this.candidates = candidatesFor(remainders, file.ignoreCase);
  }

  /** The layer for a subdirectory, or undefined if no rule applies there. */
  below(name: () => Name): Layer | undefined {
    const { precedence, file, here, deeper } = this;
    const left = deeper.length > 0 ? descend(deeper, name()) : deeper;
    if (!file.everywhere && left.length === 0) return undefined;
    return here || deeper.length > 0 ? new Layer(precedence, file, left) : this;
  }
}

/** How a repository compares names: its core.ignoreCase and core.precomposeUnicode. */
export interface Comparison {
  readonly ignoreCase: boolean;
  readonly accents: Accents;
}

const EXACT: Comparison = { ignoreCase: false, accents: 'bytes' };

export class Scope {
  private readonly dependsOnNames: boolean;
  private cachedBelow: Scope | undefined = undefined;
  private cachedStops: Stops | undefined = undefined;

  constructor(
    /** In descending precedence. */
    private readonly layers: readonly Layer[] = [],
    readonly comparison: Comparison = EXACT,
  ) {
    this.dependsOnNames = layers.some(({ deeper }) => deeper.length > 0);
  }

  /** Stop conditions for every directory that these rules might ignore, at any depth. */
  get stops(): Stops {
    this.cachedStops ??= this.layers
      .map(
        ({ file, here, deeper }) =>
          (file.everywhere?.stops ?? '') + (here?.stops ?? '') + stopsFor(deeper),
      )
      .join('');
    return this.cachedStops;
  }

  with(precedence: number, file: RuleFile): Scope {
    const layers = [new Layer(precedence, file, expandGlobstars(file.anchored)), ...this.layers];
    return new Scope(
      layers.sort((a, b) => b.precedence - a.precedence),
      this.comparison,
    );
  }

  over(lower: Scope): Scope {
    return new Scope([...this.layers, ...lower.layers], this.comparison);
  }

  /**
   * The scope at the top of a repository. Of the outer rules, only the user's given files remain.
   */
  forRepository(comparison: Comparison): Scope {
    return new Scope(
      this.layers.filter(({ precedence }) => precedence === Precedence.given),
      comparison,
    );
  }

  below(directory: ByteString): Scope {
    if (this.cachedBelow) return this.cachedBelow;
    const layers = this.layers.flatMap((layer) => layer.below(() => nameOf(directory)) ?? []);
    const isSame = this.layers.every((layer, at) => layer === layers[at]);
    const scope = isSame ? this : new Scope(layers, this.comparison);
    if (!this.dependsOnNames) this.cachedBelow = scope;
    return scope;
  }

  /**
   * Selects the ignored entries. They may be in this directory or below it, provided that no other
   * ignore file applies to them. Literals decide most names, and `isIgnored` decides the rest.
   */
  ignoredIn(
    block: Block,
    indexes: readonly number[],
    isIgnored: (index: number) => boolean,
  ): readonly number[] {
    let ignored: readonly number[] = [];
    let candidates: readonly number[] = [];
    for (const layer of this.layers) {
      ignored = union(ignored, layer.file.literalMatches(block, indexes));
      candidates = union(candidates, layer.file.candidates(block, indexes));
      candidates = union(candidates, layer.candidates(block, indexes));
    }
    return union(without(ignored, candidates), candidates.filter(isIgnored));
  }

  /** The rule that decides for a name, which may be a negated one. */
  ruleFor(name: Name, isDirectory: boolean): IgnoreRule | undefined {
    for (const { file, here } of this.layers) {
      const everywhere = file.everywhere?.lastMatch(name, isDirectory);
      const rule = here ? here.lastMatch(name, isDirectory, everywhere) : everywhere;
      if (rule) return rule;
    }
    return undefined;
  }
}
