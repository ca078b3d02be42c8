import type { Filter } from '../filter/filter';
import { and, not, or } from '../filter/logic';
import type { Use } from './flags/flag';
import { UsageError } from './usage-error';

/** Within one set: filters that share a key are alternatives, and all keys must hold. */
type FilterSet = Map<unknown, { use: Use; filter: Filter }[]>;

/** Builds one filter from the filter flags, `--not` and `--or`, in the order typed. */
export class FilterSets {
  private readonly closed: Filter[] = [];
  private open: FilterSet = new Map();
  private negating = false;

  /** Every flag passes here first, so that nothing can come between `--not` and its filter. */
  expect(use: Use | undefined): void {
    if (!this.negating || use?.flag.filter) return;
    const found = use ? `${use.words} is not one` : 'nothing does';
    throw new UsageError(`--not: a filter must follow it, and ${found}`);
  }

  negateNext(): void {
    this.negating = true;
  }

  add(use: Use, filter: Filter): void {
    const key = this.negating ? use : (use.flag.family ?? use);
    const members = this.open.get(key) ?? [];
    const rival = members.find(({ use: { flag } }) => flag.rival === use.flag.long);
    if (rival) throw new UsageError(`${rival.use.words} cannot be used with ${use.words}`);
    this.open.set(key, [...members, { use, filter: this.negating ? not(filter) : filter }]);
    this.negating = false;
  }

  closeSet(): void {
    if (this.open.size === 0)
      throw new UsageError('--or: there must be a filter on each side of it');
    const families = [...this.open.values()].map((members) =>
      or(...members.map(({ filter }) => filter)),
    );
    this.closed.push(and(...families));
    this.open = new Map();
  }

  finish(): Filter | undefined {
    this.expect(undefined);
    if (this.closed.length + this.open.size === 0) return undefined;
    this.closeSet();
    return or(...this.closed);
  }
}
