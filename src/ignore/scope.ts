// The ignore rules in force in one directory. Going down a level takes a segment off each anchored
// pattern, so an entry is only ever matched by its name, and no path is built.

import type { Block } from '../model/block';
import { type Selector, union, without } from '../model/selection';
import type { Stops } from '../model/stops';
import { type ByteString, folding } from '../system/text';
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

/** Where rules come from. A higher precedence wins; within one, the file that was added later. */
export const Precedence = { given: 0, git: 1, ignore: 2 } as const;

/** Adds what follows each `**`, since that may stand for no directory at all. */
function withSkips(remainders: readonly Remainder[]): readonly Remainder[] {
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
  return withSkips(left);
}

/** Whether a whole path matches a pattern. */
export function matchesPath(pattern: ByteString, path: ByteString, ignoreCase: boolean): boolean {
  const whole = remainderOf({} as IgnoreRule, parseWildcards(pattern, folding(ignoreCase)));
  const names = path.split('/').map((name) => nameOf(name));
  const last = names.pop() as Name;
  const left = names.reduce(descend, withSkips(whole ? [whole] : []));
  return left.some(({ segment, next }) => !next && segment.matches(last));
}

/** One file's rules, as seen from a directory at or below it. */
class Layer {
  readonly here: NameRules | undefined;
  /** The anchored rules that may match further down. */
  readonly deeper: readonly Remainder[];
  /** What its anchored rules might match, here or further down. */
  readonly doubtful: Selector;

  constructor(
    readonly precedence: number,
    readonly file: RuleFile,
    remainders: readonly Remainder[],
  ) {
    this.here = NameRules.of(remainders.filter(({ next }) => !next));
    this.deeper = remainders.filter(({ next }) => next);
    this.doubtful = candidatesFor(remainders, file.ignoreCase);
  }

  /** Undefined if it has no rules left there. */
  below(name: () => Name): Layer | undefined {
    const { precedence, file, here, deeper } = this;
    const left = deeper.length > 0 ? descend(deeper, name()) : deeper;
    if (!file.everywhere && left.length === 0) return undefined;
    return here || deeper.length > 0 ? new Layer(precedence, file, left) : this;
  }
}

export class Scope {
  private readonly dependsOnNames: boolean;
  private knownBelow: Scope | undefined = undefined;
  private knownStops: Stops | undefined = undefined;

  constructor(
    /** The strongest first. */
    private readonly layers: readonly Layer[] = [],
    /** As the repository's core.ignoreCase. */
    readonly ignoreCase = false,
  ) {
    this.dependsOnNames = layers.some(({ deeper }) => deeper.length > 0);
  }

  /** Stops before any directory that these rules might ignore, at any depth. */
  get stops(): Stops {
    this.knownStops ??= this.layers
      .map(
        ({ file, here, deeper }) =>
          (file.everywhere?.stops ?? '') + (here?.stops ?? '') + stopsFor(deeper),
      )
      .join('');
    return this.knownStops;
  }

  with(precedence: number, file: RuleFile): Scope {
    const layers = [new Layer(precedence, file, withSkips(file.anchored)), ...this.layers];
    return new Scope(
      layers.sort((a, b) => b.precedence - a.precedence),
      this.ignoreCase,
    );
  }

  over(weaker: Scope): Scope {
    return new Scope([...this.layers, ...weaker.layers], this.ignoreCase);
  }

  /** At a repository's edge the rules from outside end, but for those that the user gave. */
  forRepository(ignoreCase: boolean): Scope {
    return new Scope(
      this.layers.filter(({ precedence }) => precedence === Precedence.given),
      ignoreCase,
    );
  }

  below(directory: ByteString): Scope {
    if (this.knownBelow) return this.knownBelow;
    const layers = this.layers.flatMap((layer) => layer.below(() => nameOf(directory)) ?? []);
    const isSame = this.layers.every((layer, at) => layer === layers[at]);
    const scope = isSame ? this : new Scope(layers, this.ignoreCase);
    if (!this.dependsOnNames) this.knownBelow = scope;
    return scope;
  }

  /**
   * The ignored ones among some entries in this directory or below it, where no further file of rules
   * applies. Most are told by a fixed text, and `isIgnored` decides for the rest.
   */
  ignoredIn(
    block: Block,
    indexes: readonly number[],
    isIgnored: (index: number) => boolean,
  ): readonly number[] {
    let sure: readonly number[] = [];
    let doubtful: readonly number[] = [];
    for (const layer of this.layers) {
      sure = union(sure, layer.file.surelyIgnored(block, indexes));
      doubtful = union(doubtful, layer.file.doubtful(block, indexes));
      doubtful = union(doubtful, layer.doubtful(block, indexes));
    }
    return union(without(sure, doubtful), doubtful.filter(isIgnored));
  }

  /** The rule that decides for a name, which may be a negated one. */
  ruleFor(name: Name, isDirectory: boolean): IgnoreRule | undefined {
    for (const { file, here } of this.layers) {
      const everywhere = file.everywhere?.latest(name, isDirectory);
      const rule = here ? here.latest(name, isDirectory, everywhere) : everywhere;
      if (rule) return rule;
    }
    return undefined;
  }
}
