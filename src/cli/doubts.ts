// Finds doubts about a command line that has an action. A doubt means that the command line is
// valid, but looks as if it would affect more files than the user meant. Doubts are printed before
// the first action.
import { lstatSync, statSync } from 'node:fs';
import { isAbsolute, normalize, sep } from 'node:path';
import { parseExclusion } from '../filter/exclusions';
import type { Glob } from '../filter/glob';
import { toNfc } from '../filter/matching';
import { TypeCode } from '../model/entry';
import { BASIC_FIELDS } from '../model/metadata';
import { singleEntryBlock } from '../model/packing';
import { BlockState, type Step } from '../model/step-interface';
import { PatternSet } from '../pattern/pattern-set';
import { runTaskByPath } from '../read/portable-requests';
import { planSteps } from '../search/plan-steps';
import type { Search } from '../search/search';
import { quoted } from '../system/escaping';
import { ancestorsOf, asPrefix } from '../system/paths';
import { asBuffer, type ByteString, fromByteString, toByteString } from '../system/text';
import { findFlag } from './flags/table';
import { checkReach } from './pattern-hints';
import type { Query } from './query';

/** At most this many search roots get the warning that exclusions do not apply to a root. */
const MAX_NAMED_ROOTS = 5;

/**
 * Returns a root's type as directory or file, or undefined if the lookup fails. A link to a
 * directory counts as a directory.
 */
function typeAt(path: ByteString): number | undefined {
  try {
    const isLink = lstatSync(asBuffer(path)).isSymbolicLink();
    const stats = statSync(asBuffer(path), { throwIfNoEntry: !isLink });
    return stats?.isDirectory() ? TypeCode.dir : TypeCode.file;
  } catch {
    return undefined;
  }
}

/** Warns if the first root looks like a pattern, since fd takes a pattern before the directories. */
function doubtsAboutOrder({ roots: [first] }: Query, { options }: Search): string[] {
  if (first === undefined || (options.roots?.length ?? 0) < 2) return [];
  if (first === '.')
    return ['. is a root here, not a pattern, so the working directory is searched too'];
  if (first.includes('/') || first.includes(sep) || typeAt(toByteString(first)) !== undefined)
    return [];
  return [
    `${quoted(first)} is a root here, and does not exist; to search for it, write --match ${quoted(first)}`,
  ];
}

/**
 * Warns if an intended flag was read as a value or as a root. The cause may be an empty shell
 * variable, an earlier `--`, or a typographic dash in place of a hyphen.
 */
function doubtsAboutLostFlags({ flagsAsValues, roots }: Query): string[] {
  const swallowed = flagsAsValues.filter(({ value }) => findFlag(value.split('=')[0]));
  const safeguards = roots.filter(
    (root) =>
      /^[-\u2010-\u2015]*(?:dry-?run|confirm)$/.test(root) &&
      typeAt(toByteString(root)) === undefined,
  );
  return [
    ...swallowed.map(
      ({ flag, value }) => `${flag} takes ${value} as its value; is a variable empty?`,
    ),
    ...safeguards.map((root) => `${root} is read as a root, not as a flag`),
  ];
}

/** Warns if a pattern is meant to spare entries from an action, but has the wrong syntax. */
function doubtsAboutPatterns({ patterns }: Query, { options }: Search): string[] {
  return patterns.flatMap(({ words, value, flag, check, role }) => {
    if (role === 'filter') return [];
    const takesPath = flag === '--path' || flag === '--exclude';
    const hint =
      check(value, role === 'negated' ? undefined : options) ??
      (takesPath ? checkReach(value, options) : undefined);
    return hint ? `${words}: ${hint.text}` : [];
  });
}

/**
 * Warns if `--not` is used with --whole, which takes a matching directory with all its contents.
 * Filters do not apply to those contents, so `--not` cannot protect them.
 */
function doubtsAboutWholes({ patterns }: Query, { options }: Search): string[] {
  const negated = options.whole && patterns.find(({ role }) => role === 'negated');
  return negated
    ? [`--not ${negated.words} spares nothing inside a whole; use --exclude for that`]
    : [];
}

/**
 * Returns the reason why an exclusion matches this search root, if one does. Roots are never
 * excluded, which can surprise users: `tsfind * -E keep` still searches `keep`, because the shell
 * expands `*` and so makes `keep` a root.
 */
async function reasonToExclude(
  root: ByteString,
  steps: readonly Step[],
): Promise<string | undefined> {
  const type = typeAt(root);
  if (type === undefined) return undefined;
  const path = normalize(root).replace(/(?<=.)[\\/]$/, '');
  const names = path.split(sep);
  const isNamed = !/^\.{0,2}$/.test(names[names.length - 1]);
  const depth = isAbsolute(path) || names[0] === '..' ? 1 : names.length;
  const state = new BlockState(singleEntryBlock(path, type, depth), BASIC_FIELDS);
  for (const step of steps) {
    const task = step.run(state);
    if (task) await runTaskByPath(state.block, task);
    // If the root is `.` or `..`, ignore a match by a name pattern, since those are not real names.
    // A match by --exclude-containing still counts.
    if (state.kept.length === 0 && (task || isNamed)) return step.why?.(state.block, 0);
    state.kept = [0];
  }
  return undefined;
}

/**
 * Warns if an --exclude pattern may miss entries because one root is inside another. For example,
 * with the roots `a` and `a/b`, the pattern `b/c` excludes `a/b/c` from the search of `a`. But
 * `a/b` is searched separately, and in that search the same entry's relative path is just `c`.
 */
function doubtsAboutInnerRoots({ options, roots }: Search): string[] {
  const { excludes = [], caseSensitive, roots: given = [] } = options;
  const anchored = excludes
    .flatMap((source) => parseExclusion(source, caseSensitive))
    .filter(({ pathText }) => pathText !== undefined && !pathText.startsWith('**/'));
  if (anchored.length === 0 || given.length < 2) return [];
  const byRealPath = new Map(given.map((root) => [roots.realPath(root), root]));
  for (const [real = '', inner] of byRealPath) {
    for (const above of ancestorsOf(real).filter((path) => byRealPath.has(path))) {
      const names = fromByteString(real.slice(asPrefix(above).length)).split(sep);
      const reachesInside = (glob: Glob): boolean =>
        !names.reduce((set, name) => set.below(toNfc(name)), PatternSet.of([glob])).isEmpty;
      // Given the roots `a` and `a/b`, `--exclude a/b/c` needs no warning: a pattern that starts
      // with the inner root's path, as typed, works under that root too.
      const typed = asPrefix(normalize(fromByteString(inner)));
      const missed = anchored.find(
        (glob) => !normalize(glob.source).startsWith(typed) && reachesInside(glob),
      );
      if (missed)
        return [
          `--exclude ${quoted(missed.source)} may miss what is in ${fromByteString(inner)}, which is a root of its own`,
        ];
    }
  }
  return [];
}

async function doubtsAboutRoots(search: Search): Promise<string[]> {
  const onlyGiven = {
    gitignore: false,
    copies: undefined,
    shard: undefined,
    oneFileSystem: false,
    filters: [],
  };
  const { nameExclusions, exclusions } = planSteps(search.with(onlyGiven));
  const steps = [...nameExclusions, ...exclusions].filter((step) => step !== search.managedFolders);
  const doubts: string[] = [];
  for (const root of steps.length > 0 ? (search.options.roots ?? ['.']) : []) {
    const reason = await reasonToExclude(root, steps);
    if (!reason) continue;
    doubts.push(`${fromByteString(root)} ${reason}, but no exclusion applies to a root`);
    if (doubts.length === MAX_NAMED_ROOTS) break;
  }
  return doubts;
}

/**
 * Warns if a trash folder comes before other search roots. The first of several duplicates is the
 * one kept, so the copy in the trash would survive. This can happen with `tsfind *`, where the
 * shell sorts the trash folder `#recycle` first.
 */
function doubtsAboutTrash({ options, roots, managedFolders }: Search): string[] {
  if (!managedFolders || !options.roots) return [];
  const purposes = options.roots.map((root) =>
    managedFolders.purposeAround(fromByteString(roots.entryPath(root) ?? '')),
  );
  const first = purposes.findIndex((purpose) => purpose !== undefined);
  if (first < 0 || !purposes.includes(undefined, first)) return [];
  return [
    `${fromByteString(options.roots[first])} holds ${purposes[first]}, and its files would stay in place of those in later roots`,
  ];
}

export async function findDoubts(query: Query, search: Search): Promise<string[]> {
  return [
    ...doubtsAboutOrder(query, search),
    ...doubtsAboutLostFlags(query),
    ...(await doubtsAboutRoots(search)),
    ...doubtsAboutInnerRoots(search),
    ...doubtsAboutTrash(search),
    ...doubtsAboutPatterns(query, search),
    ...doubtsAboutWholes(query, search),
  ];
}
