// The ignore rules in force in one directory. Going down a level takes a segment off each anchored
// pattern, so an entry is only ever matched by its name, and no path is built.
import { mapped } from '../core/arrays';
import { folding } from '../core/folding';
import type { Stops } from '../core/stops';
import type { ByteString } from '../core/text';
import {
  type IgnoreRule,
  NameRules,
  type Remainder,
  type RuleFile,
  remainderOf,
  stopsFor,
} from './rule-file';
import { ANY_DIRECTORIES, Name, parseWildcards } from './wildcards';

/** Where rules come from. A higher rank wins; within one, the file that was added later. */
export const Rank = { given: 0, git: 1, ignore: 2 } as const;

/** Adds what follows each `**`, since that may stand for no directory at all. */
function withSkips(remainders: Iterable<Remainder>): Remainder[] {
  const all = new Set(remainders);
  for (const { segment, next } of all) if (segment === ANY_DIRECTORIES && next) all.add(next);
  return [...all];
}

function nameOf(text: ByteString): Name {
  return new Name(Buffer.from(text, 'latin1'));
}

function descend(remainders: readonly Remainder[], name: Name): Remainder[] {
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

  constructor(
    readonly rank: number,
    readonly file: RuleFile,
    remainders: readonly Remainder[],
  ) {
    const lastSegments = remainders.filter(({ next }) => !next);
    this.here = lastSegments.length > 0 ? new NameRules(lastSegments, file.fold) : undefined;
    this.deeper = remainders.filter(({ next }) => next);
  }

  get isSameBelow(): boolean {
    return !this.here && this.deeper.length === 0;
  }
}

export class Scope {
  /** Whether all subdirectories share it. */
  readonly isSameBelow: boolean;
  private knownStops: Stops | undefined = undefined;

  constructor(
    /** The strongest first. */
    private readonly layers: readonly Layer[] = [],
    /** As the repository's core.ignoreCase. */
    readonly ignoreCase = false,
  ) {
    this.isSameBelow = layers.every((layer) => layer.isSameBelow);
  }

  /** Stops before any directory that these rules might ignore, at any depth. */
  get stops(): Stops {
    this.knownStops ??= this.layers
      .map(
        ({ file, here, deeper }) => file.everywhere.stops + (here?.stops ?? '') + stopsFor(deeper),
      )
      .join('');
    return this.knownStops;
  }

  with(rank: number, file: RuleFile): Scope {
    const layers = [new Layer(rank, file, withSkips(file.anchored)), ...this.layers];
    return new Scope(
      layers.sort((a, b) => b.rank - a.rank),
      this.ignoreCase,
    );
  }

  over(weaker: Scope): Scope {
    return new Scope([...this.layers, ...weaker.layers], this.ignoreCase);
  }

  /** At a repository's edge the rules from outside end, but for those that the user gave. */
  forRepository(ignoreCase: boolean): Scope {
    return new Scope(
      this.layers.filter(({ rank }) => rank === Rank.given),
      ignoreCase,
    );
  }

  below(directory: ByteString): Scope {
    if (this.isSameBelow) return this;
    const name = nameOf(directory);
    const layers = mapped(this.layers, (layer) =>
      layer.isSameBelow ? layer : new Layer(layer.rank, layer.file, descend(layer.deeper, name)),
    );
    return new Scope(layers, this.ignoreCase);
  }

  /** The rule that decides for a name, which may be a negated one. */
  ruleFor(name: Name, isDirectory: boolean): IgnoreRule | undefined {
    const { layers } = this;
    for (let next = 0; next < layers.length; next++) {
      const { file, here } = layers[next];
      const best = file.everywhere.latest(name, isDirectory, undefined);
      const rule = here ? here.latest(name, isDirectory, best) : best;
      if (rule) return rule;
    }
    return undefined;
  }
}
