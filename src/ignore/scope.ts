// The ignore rules in force in one directory.
import type { Block } from '../model/block';
import { union } from '../model/selection';
import type { Stops } from '../model/stops';
import { type PatternSet, resolve } from '../pattern/pattern-set';
import type { ByteString } from '../system/text';
import type { Accents } from './accents';
import type { IgnoreRule } from './rule-file';

/**
 * The precedence of each source of ignore rules. The higher number wins, and on a tie the file
 * added later wins.
 */
export const Precedence = { given: 0, git: 1, ignore: 2, dotGit: 3 } as const;

/** The rules of one ignore file that can still match in a directory. */
interface Layer {
  readonly precedence: number;
  readonly rules: PatternSet<IgnoreRule>;
}

/** How a repository compares names: its core.ignoreCase and core.precomposeUnicode. */
export interface NameSettings {
  readonly ignoreCase: boolean;
  readonly accents: Accents;
}

const EXACT: NameSettings = { ignoreCase: false, accents: 'bytes' };

export class Scope {
  private readonly dependsOnNames: boolean;
  private cachedBelow: Scope | undefined = undefined;
  private cachedStops: Stops | undefined = undefined;

  constructor(
    /** The rules of each ignore file in force, in descending precedence. */
    private readonly layers: readonly Layer[] = [],
    readonly comparison: NameSettings = EXACT,
  ) {
    this.dependsOnNames = layers.some(({ rules }) => rules.dependsOnNames);
  }

  /**
   * The directory reader normally enters subdirectories automatically. Returns conditions that tell
   * the reader not to enter any directory that might be ignored, at any depth.
   */
  get stops(): Stops {
    this.cachedStops ??= this.layers.map(({ rules }) => rules.stops).join('');
    return this.cachedStops;
  }

  with(precedence: number, rules: PatternSet<IgnoreRule>): Scope {
    const layers = [{ precedence, rules }, ...this.layers];
    return new Scope(
      layers.sort((a, b) => b.precedence - a.precedence),
      this.comparison,
    );
  }

  over(lower: Scope): Scope {
    return new Scope([...this.layers, ...lower.layers], this.comparison);
  }

  /**
   * Returns the ignore rules that still apply when the search enters a git repository. Rules from
   * --ignore-file are kept, and all other rules from outside the repository are dropped.
   */
  forRepository(comparison: NameSettings): Scope {
    return new Scope(
      this.layers.filter(({ precedence }) => precedence === Precedence.given),
      comparison,
    );
  }

  below(directory: ByteString): Scope {
    if (this.cachedBelow) return this.cachedBelow;
    const layers = this.layers
      .map(({ precedence, rules }) => ({ precedence, rules: rules.below(directory) }))
      .filter(({ rules }) => !rules.isEmpty);
    const isSame = this.layers.every(({ rules }, at) => rules === layers[at]?.rules);
    const scope = isSame ? this : new Scope(layers, this.comparison);
    if (!this.dependsOnNames) this.cachedBelow = scope;
    return scope;
  }

  /**
   * Returns the entries that are ignored. Most names are decided by a quick search for the fixed
   * text in the rules, and `isIgnored` is called for the remaining names. `indexes` may include
   * entries from subdirectories, provided that those have no ignore files of their own.
   */
  ignoredIn(
    block: Block,
    indexes: readonly number[],
    isIgnored: (index: number) => boolean,
  ): readonly number[] {
    let matches: readonly number[] = [];
    let candidates: readonly number[] = [];
    for (const { rules } of this.layers) {
      const found = rules.preselect(block, indexes);
      matches = union(matches, found.matches);
      candidates = union(candidates, found.candidates);
    }
    return resolve({ matches, candidates }, isIgnored);
  }

  /**
   * Returns the rule that decides whether a name is ignored, which may be a negated rule. Within a
   * file, the last matching rule wins.
   */
  ruleFor(name: ByteString, isDirectory: boolean): IgnoreRule | undefined {
    for (const { rules } of this.layers) {
      const found = rules.matching(name, isDirectory);
      if (found.length > 0)
        return found.reduce((last, rule) => (rule.line > last.line ? rule : last));
    }
    return undefined;
  }
}
