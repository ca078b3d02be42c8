// Collects the warnings about a command line, and knows when each is due.
import type { SearchOptions } from '../search/options';
import type { PatternUse } from './query';

export class Warnings {
  /** Due before the search. */
  readonly certain: string[];
  /** For the search's options: it calls the function when that exclusion matches. */
  readonly watchedExcludes = new Map<string, () => void>();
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
        this.watchedExcludes.set(value, () => this.onExclusions.delete(value));
      }
    }
  }

  /** Due after a search that ran to its end. */
  afterSearch(matches: number): string[] {
    return [...(matches === 0 ? this.onFilters : []), ...this.onExclusions.values()];
  }
}
