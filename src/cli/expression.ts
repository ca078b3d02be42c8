// Combines the filter flags into one filter. From the loosest binding to the tightest:
//
//   expression    alternatives, separated by --or
//   alternative   sets, separated by --and
//   set           adjacent terms, ANDed; but flags of one kind (--name A --name B) are ORed
//   term          a filter flag or an expression in ( ), with or without --not before it
import { and, type Filter, not, or } from '../filter/filter';
import type { FlagUse } from './flags/flag';
import { UsageError, withFlagContext } from './status';

const MAX_GROUP_DEPTH = 256;
const AS_A_NAME = 'for a file of this name, put ./ before it';

interface Term {
  readonly use: FlagUse;
  readonly filter: Filter;
}

/** The parser's state for the whole filter expression, or for one subexpression in parentheses. */
class ExpressionGroup {
  private readonly alternatives: Filter[] = [];
  private sets: Filter[] = [];
  /**
   * The filters since the last --and or --or, grouped so that the filters in each group are ORed.
   * Flags of one kind (the same `family` property) share a group, as two --name flags do. Any other
   * filter flag or parenthesized expression has a group to itself.
   */
  private families = new Map<unknown, Term[]>();
  private lastOperator: FlagUse | undefined = undefined;

  constructor(
    /** Whether `--not` comes directly before this group's opening parenthesis. */
    readonly followsNot: boolean,
    /**
     * Whether an odd number of `--not` flags apply to this group, counting those on enclosing
     * groups.
     */
    readonly isNegated: boolean,
  ) {}

  add(term: Term, key: unknown): void {
    const members = this.families.get(key) ?? [];
    const conflict = members.find(({ use }) => use.flag.conflictsInSet === term.use.flag.long);
    if (conflict)
      throw new UsageError(`${conflict.use.words} cannot be used with ${term.use.words}`);
    members.push(term);
    this.families.set(key, members);
  }

  /** Handles an `--and` or `--or` flag, which ends the current run of adjacent filter flags. */
  part(operator: FlagUse): void {
    this.lastOperator = operator;
    this.closeSet();
    if (operator.flag.operator === 'or') this.closeAlternative();
  }

  /** Returns the group's filter, or undefined if the group is empty. */
  finish(): Filter | undefined {
    if (!this.lastOperator && this.families.size === 0) return undefined;
    this.closeSet();
    this.closeAlternative();
    return or(...this.alternatives);
  }

  private closeSet(): void {
    if (this.families.size === 0)
      throw new UsageError(
        `${this.lastOperator?.words}: there must be a filter on each side of it`,
      );
    for (const members of this.families.values())
      this.sets.push(or(...members.map(({ filter }) => filter)));
    this.families = new Map();
  }

  private closeAlternative(): void {
    this.alternatives.push(and(...this.sets));
    this.sets = [];
  }
}

export class Expression {
  readonly warnings: string[] = [];
  /** `group` is the innermost open group, and `outer` holds the groups that enclose it. */
  private group = new ExpressionGroup(false, false);
  private readonly outer: ExpressionGroup[] = [];
  /**
   * `followsNot` is true after an odd number of consecutive `--not` flags. `awaitsFilter` is true
   * after any `--not`.
   */
  private followsNot = false;
  private awaitsFilter = false;

  /** Whether the next filter would be negated, that is, under an odd number of `--not` flags. */
  get isNegated(): boolean {
    return this.group.isNegated !== this.followsNot;
  }

  /**
   * Adds a flag to the expression. Every flag must be passed, in the order typed, so that a stray
   * flag between `--not` and its filter is rejected.
   */
  take(use: FlagUse): void {
    this.checkAfterNot(use);
    const { operator, family } = use.flag;
    const filter = withFlagContext(use.words, () => use.flag.filter?.(use.value));
    if (filter?.warning) this.warnings.push(`${use.words}: ${filter.warning}`);

    if (filter && this.followsNot) this.group.add({ use, filter: not(filter) }, use);
    else if (filter) this.group.add({ use, filter }, this.awaitsFilter ? use : (family ?? use));
    else if (operator === 'and' || operator === 'or') this.group.part(use);
    else if (operator === 'open') this.openGroup();
    else if (operator === 'close') this.closeGroup(use);
    this.awaitsFilter = operator === 'not';
    this.followsNot = this.awaitsFilter && !this.followsNot;
  }

  finish(): Filter | undefined {
    this.checkAfterNot(undefined);
    if (this.outer.length > 0) throw new UsageError(`(: no ) closes it (${AS_A_NAME})`);
    return this.group.finish();
  }

  private checkAfterNot(use: FlagUse | undefined): void {
    const { filter, operator } = use?.flag ?? {};
    if (!this.awaitsFilter || filter || operator === 'open' || operator === 'not') return;
    const found = use ? `${use.words} is not one` : 'nothing does';
    throw new UsageError(`--not: a filter must follow it, and ${found}`);
  }

  private openGroup(): void {
    if (this.outer.push(this.group) > MAX_GROUP_DEPTH)
      throw new UsageError(`(: groups may be ${MAX_GROUP_DEPTH} deep at most`);
    this.group = new ExpressionGroup(this.followsNot, this.isNegated);
  }

  private closeGroup(use: FlagUse): void {
    const inner = this.group;
    const outer = this.outer.pop();
    if (!outer) throw new UsageError(`): no ( opens it (${AS_A_NAME})`);
    const filter = inner.finish();
    if (!filter) throw new UsageError('( ): there must be a filter in the group');
    this.group = outer;
    outer.add({ use, filter: inner.followsNot ? not(filter) : filter }, use);
  }
}
