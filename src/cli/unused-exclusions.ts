// In a dry run, finds the exclusions that excluded nothing, and suggests similar patterns that
// would have matched.
import { homedir } from 'node:os';
import { sep } from 'node:path';
import { parseExclusion } from '../filter/exclusions';
import type { Glob } from '../filter/glob';
import { GlobSet } from '../filter/glob-set';
import type { Needs } from '../model/needs';
import type { Step } from '../model/step-interface';
import type { Search } from '../search/search';
import { OptionError } from '../system/errors';
import { quoted } from '../system/escaping';

interface NearMiss {
  /** The --exclude pattern as the user gave it. */
  readonly source: string;
  readonly globs: readonly Glob[];
  /** Returns the advice to print, given the path of an entry that `globs` match. */
  advice(path: string): string;
}

/** Returns the home directory with `/` as its separator, which globs use on every system. */
function homeAsGlob(): string {
  return homedir().replaceAll(sep, '/');
}

function nearMissesOf(source: string, caseSensitive: boolean | undefined): NearMiss[] {
  const respelled = (text: string, why: string): NearMiss[] => {
    if (text === source) return [];
    try {
      const globs = parseExclusion(text, caseSensitive);
      return [{ source, globs, advice: () => `${why}; write ${quoted(text)}` }];
    } catch (error) {
      if (error instanceof OptionError) return [];
      throw error;
    }
  };
  const asBraces = /^[^{]*,[^{]*$/.test(source) ? `{${source.split(/ *, */).join(',')}}` : source;
  return [
    {
      source,
      globs: parseExclusion(source, false),
      advice: (path) => `${path} differs only in letter case`,
    },
    ...respelled(asBraces, 'a comma parts patterns only in braces'),
    ...respelled(source.replace(/[[\]{}]/g, '\\$&'), 'brackets in a name need a backslash'),
    ...respelled(source.replace(/^~(?=\/)/, homeAsGlob), 'the shell has not expanded the ~'),
  ];
}

export class UnusedExclusions {
  readonly needs: Needs;
  /**
   * Maps each exclusion that has excluded nothing so far to its flag, such as `*.o` to `--exclude`.
   */
  private readonly unused = new Map<string, string>();
  /**
   * For each exclusion that may be mistyped, a path that the corrected exclusion would have
   * matched. Of several such paths, the first in byte order is kept.
   */
  private readonly missed = new Map<string, { path: string; nearMiss: NearMiss }>();

  constructor({ options, roots }: Search) {
    const { excludes = [], markers = [], caseSensitive } = options;
    for (const marker of markers) this.unused.set(marker, '--exclude-containing');
    for (const source of excludes) this.unused.set(source, '--exclude');
    const byGlob = new Map(
      excludes
        .flatMap((source) => nearMissesOf(source, caseSensitive))
        .flatMap((nearMiss) => nearMiss.globs.map((glob) => [glob, nearMiss] as const)),
    );
    this.needs = {
      onExcluded: (source) => this.unused.delete(source),
      beforeExclusions: byGlob.size > 0 ? this.watcher(byGlob, roots) : undefined,
    };
  }

  messages(): string[] {
    return [...this.unused].map(([source, flag]) => {
      const missed = this.missed.get(source);
      return `${flag} ${quoted(source)} excluded nothing${missed ? `: ${missed.nearMiss.advice(missed.path)}` : ''}`;
    });
  }

  private watcher(byGlob: ReadonlyMap<Glob, NearMiss>, roots: Search['roots']): Step {
    // Number the globs, so that a match can be looked up in `nearMisses`. The number goes in
    // `source`, the only field that GlobSet preserves when it rewrites the globs for each root.
    const nearMisses = [...byGlob.values()];
    const set = new GlobSet(
      [...byGlob.keys()].map((glob, at) => ({ ...glob, source: String(at) })),
      roots,
    );
    return {
      label: 'look for near misses of the exclusions',
      run: ({ block, kept }) => {
        for (const index of set.select(block, kept)) {
          const path = block.path(index);
          for (const { source } of set.matching(block, index)) {
            const nearMiss = nearMisses[Number(source)];
            const known = this.missed.get(nearMiss.source);
            if (!known || path < known.path) this.missed.set(nearMiss.source, { path, nearMiss });
          }
        }
        return undefined;
      },
    };
  }
}
