// Collects the warnings about a command line, and decides when each warning is printed.
import type { Needs } from '../model/needs';
import type { Search } from '../search/search';
import { hintsAtExactSize, hintsForLine } from './line-hints';
import type { Query } from './query';
import { isTerminal, STDERR } from './terminal';
import type { UnusedExclusions } from './unused-exclusions';

export class Warnings {
  /** The warnings to print before the search starts. */
  readonly certain: string[];
  private readonly onFilters: string[] = [];
  private readonly onExclusions = new Map<string, string>();
  private readonly unusedExclusions: UnusedExclusions | undefined;

  constructor({ warnings, patterns, uses, hasAction, dryRun }: Query, search: Search) {
    this.certain = [...warnings, ...hintsForLine(uses, search)];
    this.onFilters.push(...hintsAtExactSize(uses).filter(() => isTerminal(STDERR)));
    for (const { words, value, check, role } of patterns) {
      // If the command line has an action such as --delete, check only the plain filters here.
      // doubts.ts then warns about exclusions and negated patterns.
      if (hasAction && role !== 'filter') continue;
      const hint = check(value, role === 'negated' ? undefined : search.options);
      if (!hint) continue;
      const message = `${words}: ${hint.text}`;
      if (hint.isCertain) this.certain.push(message);
      else if (role === 'filter') this.onFilters.push(message);
      else if (role === 'exclusion') this.onExclusions.set(value, message);
    }
    if (dryRun && (search.options.excludes || search.options.markers)) {
      const loaded = require('./unused-exclusions') as typeof import('./unused-exclusions');
      this.unusedExclusions = new loaded.UnusedExclusions(search);
    }
  }

  /**
   * Asks the search to report which exclusions matched an entry. The request is made only if there
   * is a possible warning about an exclusion that matches nothing.
   */
  get needs(): Needs {
    if (this.onExclusions.size === 0) return this.unusedExclusions?.needs ?? {};
    return { onExcluded: (source) => this.onExclusions.delete(source) };
  }

  /** The warnings to print after a search that ran to its end. */
  afterSearch(matches: number): string[] {
    return [
      ...(matches === 0 ? this.onFilters : []),
      ...this.onExclusions.values(),
      ...(this.unusedExclusions?.messages() ?? []),
    ];
  }
}
