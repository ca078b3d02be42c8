// Collects the warnings about a command line, and knows when each is due.
import type { Needs } from '../model/needs';
import type { SearchOptions } from '../search/options';
import type { PatternUse } from './query';

export class Warnings {
  /** Due before the search. */
  readonly certain: string[];
  private readonly onFilters: string[] = [];
  private readonly onExclusions = new Map<string, string>();

  constructor(warnings: readonly string[], patterns: readonly PatternUse[], search: SearchOptions) {
    this.certain = [...warnings];
    for (const { words, value, check, role } of patterns) {
      const hint = check(value, role === 'negated' ? undefined : search);
      if (!hint) continue;
      const message = `${words}: ${hint.text}`;
      if (hint.isCertain) {
        this.certain.push(message);
      } else if (role === 'filter') {
        this.onFilters.push(message);
      } else if (role === 'exclusion') {
        this.onExclusions.set(value, message);
      }
    }
  }

  /** Only a search with a doubtful exclusion pays for being watched. */
  get needs(): Needs {
    if (this.onExclusions.size === 0) return {};
    return { onExcluded: (source) => this.onExclusions.delete(source) };
  }

  /** Due after a search that ran to its end. */
  afterSearch(matches: number): string[] {
    return [...(matches === 0 ? this.onFilters : []), ...this.onExclusions.values()];
  }
}
