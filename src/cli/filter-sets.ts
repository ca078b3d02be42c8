import { and, type Filter, not, or } from '../filter/filter';
import type { FlagUse } from './flags/flag';
import { UsageError, withFlagContext } from './status';

/** The filters between two `--or` flags. Those with the same key are ORed; keys are ANDed. */
type FilterSet = Map<unknown, { use: FlagUse; filter: Filter }[]>;

/** Builds one filter from the filter flags, `--not` and `--or`, in the order typed. */
export class FilterSets {
  readonly warnings: string[] = [];
  private readonly closed: Filter[] = [];
  private open: FilterSet = new Map();
  private negating = false;

  /** Must be given every flag, so that it can reject one between `--not` and its filter. */
  take(use: FlagUse): void {
    this.checkAfterNot(use);
    const filter = withFlagContext(use.words, () => use.flag.filter?.(use.value));
    if (filter) this.add(use, filter);
    if (filter?.warning) this.warnings.push(`${use.words}: ${filter.warning}`);
    if (use.flag.operator === 'not') this.negating = true;
    if (use.flag.operator === 'or') this.closeSet();
  }

  finish(): Filter | undefined {
    this.checkAfterNot(undefined);
    if (this.closed.length + this.open.size === 0) return undefined;
    this.closeSet();
    return or(...this.closed);
  }

  private checkAfterNot(use: FlagUse | undefined): void {
    if (!this.negating || use?.flag.filter) return;
    const found = use ? `${use.words} is not one` : 'nothing does';
    throw new UsageError(`--not: a filter must follow it, and ${found}`);
  }

  private add(use: FlagUse, filter: Filter): void {
    const key = this.negating ? use : (use.flag.family ?? use);
    const members = this.open.get(key) ?? [];
    const conflict = members.find(({ use: { flag } }) => flag.conflictsInSet === use.flag.long);
    if (conflict) throw new UsageError(`${conflict.use.words} cannot be used with ${use.words}`);
    this.open.set(key, [...members, { use, filter: this.negating ? not(filter) : filter }]);
    this.negating = false;
  }

  private closeSet(): void {
    if (this.open.size === 0)
      throw new UsageError('--or: there must be a filter on each side of it');
    const families = [...this.open.values()].map((members) =>
      or(...members.map(({ filter }) => filter)),
    );
    this.closed.push(and(...families));
    this.open = new Map();
  }
}
