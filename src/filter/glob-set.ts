// Matches the entries of a search against a set of globs.

import { lstatSync, readdirSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import { type Selector, union, without } from '../model/selection';
import { NO_STOPS, STOP_AT_NAMES_NOT_ASCII, type Stops } from '../model/stops';
import { PatternSet, resolve } from '../pattern/pattern-set';
import type { Segment } from '../pattern/segment';
import { ResolvedRoots } from '../read/resolved-roots';
import { fromByteString, toByteString } from '../system/text';
import { relative, resolve as resolvePath } from '../system/text-paths';
import { type Glob, parseGlob } from './glob';
import { comparableName, toNfc } from './matching';

/** Converts a path to a glob prefix: Unicode NFC, with `/` separators and a trailing `/`. */
function asGlobPrefix(path: string): string {
  return toNfc(path)
    .replaceAll(sep, '/')
    .replace(/\/*$/, '/')
    .replace(/^(?:\.\/+)+/, '');
}

/**
 * Returns the ways in which a search root may be written at the start of a glob: as the root's
 * printed path, its absolute path or its real path.
 */
function spellingsOf(root: Directory, roots: ResolvedRoots, mayBeAbsolute: boolean): string[] {
  const spellings = [root.prefix || '.'];
  const real = (mayBeAbsolute || isAbsolute(root.prefix)) && roots.realPath('');
  if (real) {
    // Also accept $PWD, which may name the working directory through symbolic links.
    const { PWD } = process.env;
    const directories = PWD && roots.realPath(toByteString(PWD)) === real ? [PWD] : [];
    directories.push(fromByteString(real));
    spellings.push(...directories.map((directory) => resolvePath(directory, root.prefix)));
    const realRoot = mayBeAbsolute && roots.realPath(toByteString(root.path));
    if (realRoot) spellings.push(fromByteString(realRoot));
    // Under --absolute the root is absolute, but the user probably typed it as a relative path.
    if (isAbsolute(root.prefix)) spellings.push(relative(fromByteString(real), root.prefix));
  }
  return [...new Set(spellings.map(asGlobPrefix))].filter((spelling) => spelling.length > 1);
}

/** Whether the root has an entry that matches this segment. Returns true if the root cannot be read. */
function holds(root: Directory, segment: Segment): boolean {
  const { text, matchMode, isByteLiteral, literal } = segment;
  // On Windows, a lookup of `C:` succeeds, but a drive is not an entry of the root.
  if (text === '..' || (sep !== '/' && /^[a-z]:$/i.test(text))) return false;
  try {
    if (isByteLiteral && literal.placement === 'whole' && !matchMode.ignoresCase)
      return lstatSync(root.locate(root.pathOf(text)), { throwIfNoEntry: false }) !== undefined;
    const names = readdirSync(root.locate(root.path), 'latin1');
    return names.some((name) => segment.matches(toNfc(fromByteString(name))));
  } catch {
    return true;
  }
}

export class GlobSet {
  private cachedInitial: PatternSet<Glob> | undefined = undefined;
  private readonly pathGlobs: readonly Glob[];
  private readonly sets = new WeakMap<Directory, PatternSet<Glob>>();

  constructor(
    readonly globs: readonly Glob[],
    readonly roots?: ResolvedRoots,
  ) {
    this.pathGlobs = globs.filter(({ pathText }) => pathText !== undefined);
  }

  /** Whether every directory, at any depth and under any root, may hold a match. */
  get reachesEverywhere(): boolean {
    return this.initial.reachesEverywhere;
  }

  readonly select: Selector = (block, indexes) => {
    // The search for the globs' literal text compares raw bytes, so leave out non-ASCII names,
    // which need normalizing first.
    const nonAscii = block.isAllAscii ? [] : indexes.filter((index) => !block.isAscii(index));
    const { matches, candidates } = this.leftIn(block.top).preselect(
      block,
      without(indexes, nonAscii),
    );
    const undecided = union(without(candidates, matches), nonAscii);
    if (undecided.length === 0) return matches;
    return resolve(
      { matches, candidates: undecided },
      (index) => this.matching(block, index).length > 0,
    );
  };

  matching(block: Block, index: number): Glob[] {
    const set = this.pathGlobs.length === 0 ? this.initial : this.leftIn(block.parent(index));
    return set.matching(comparableName(block, index), block.type(index) === TypeCode.dir);
  }

  /** Returns the globs that match a name. Valid only if every glob tests names, not paths. */
  matchingName(name: string, isDirectory: boolean): Glob[] {
    return this.initial.matching(toNfc(name), isDirectory);
  }

  /**
   * Returns conditions that tell the directory reader which subdirectories, at any depth, might
   * match a glob. The reader does not enter those subdirectories by itself.
   */
  stopsBelow(directory: Directory): Stops {
    const set = this.leftIn(directory);
    return set.isEmpty ? NO_STOPS : STOP_AT_NAMES_NOT_ASCII + set.stops;
  }

  /** Returns the part of each glob that remains to be matched inside this directory. */
  leftIn(directory: Directory): PatternSet<Glob> {
    if (this.pathGlobs.length === 0 || directory.depth === 0) return this.initial;
    // Use a loop and not recursion, since a tree can be deeper than the call stack.
    const unknown: Directory[] = [];
    let up = directory;
    for (; up.depth > 0 && !this.sets.has(up); up = up.parent as Directory) unknown.push(up);
    let set = this.sets.get(up) ?? this.initial;
    for (let next = unknown.pop(); next; next = unknown.pop()) {
      set = next.depth === 1 ? this.forRoot(next) : set.below(toNfc(fromByteString(next.name)));
      this.sets.set(next, set);
    }
    return set;
  }

  private get initial(): PatternSet<Glob> {
    this.cachedInitial ??= PatternSet.of(this.globs);
    return this.cachedInitial;
  }

  /**
   * Returns the patterns for a root. Under the root `src`, the glob `src/*.c` is also tried as
   * `*.c`, unless the root has its own entry named `src`.
   */
  private forRoot(root: Directory): PatternSet<Glob> {
    const mayBeAbsolute = this.pathGlobs.some(({ pathText = '' }) => isAbsolute(pathText));
    const isHeld = new Map<string, boolean>();
    // The library function `filtered` can pass in entries from a search that has a different base
    // directory. Resolve the root against the base directory of the search that found it.
    const roots =
      this.roots?.base === root.base ? this.roots : new ResolvedRoots(undefined, root.base);
    const added = spellingsOf(root, roots, mayBeAbsolute).flatMap((spelling) =>
      this.pathGlobs.flatMap(({ pathText = '', segments, directoriesOnly, source }) => {
        const text = pathText.replace(/^(?:\.\/+)+/, '');
        if (!text.startsWith(spelling)) return [];
        const [first] = segments;
        if (!isHeld.has(first.key)) isHeld.set(first.key, holds(root, first));
        if (isHeld.get(first.key)) return [];
        const rest = text.slice(spelling.length) + (directoriesOnly ? '/' : '');
        return parseGlob(rest, 'path', !first.matchMode.ignoresCase, source);
      }),
    );
    return added.length > 0 ? this.initial.plus(PatternSet.of(added)) : this.initial;
  }
}
