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
   * The directory reader normally descends into subdirectories automatically. These conditions stop
   * the descent at every directory, however deep, that the ignore rules might match.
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
   * Returns the rules that carry over into a repository's top directory. Of the rules from outside
   * the repository, only those from --ignore-file remain.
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
   * Selects the ignored entries. The caller may pass entries from below this scope's directory, if
   * the subdirectories have no ignore files of their own. A quick search for the rules' literal
   * text settles most names, and `isIgnored` is called for the rest.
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
