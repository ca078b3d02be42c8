// Hints for a command line whose flags are each valid, but together find less than the user meant.
import { extname } from 'node:path';
import { TypeCode } from '../model/entry';
import { maxDepthOf } from '../search/options';
import type { Search } from '../search/search';
import { quoted } from '../system/escaping';
import { statAt } from '../system/paths';
import { toByteString } from '../system/text';
import type { GivenFlag } from './query';

/**
 * Warns of a pattern that the shell has expanded. An unquoted `-n *.md` arrives as `-n a.md b.md`,
 * so `b.md` becomes a root.
 */
function hintsAtExpansion(uses: readonly GivenFlag[]): string[] {
  return uses.flatMap(({ flag, value, words }, at) => {
    const next = uses[at + 1];
    if (!flag.check || next?.flag.long !== '--in' || value >= next.value) return [];
    if (!statAt(toByteString(value)) || statAt(toByteString(next.value))?.isDirectory() !== false)
      return [];
    const example = extname(value) === extname(next.value) ? `*${extname(value)}` : '*';
    return `${words}: ${quoted(next.value)} is a root here; if the shell has expanded a pattern, quote it, as in ${flag.long} ${quoted(example)}`;
  });
}

/**
 * Warns if the flags ask for the sizes of directories, but lack the --whole or -r that is needed to
 * measure the directories' contents.
 */
function hintsAtSizes(uses: readonly GivenFlag[], search: Search): string[] {
  const { options } = search;
  const find = (long: string): GivenFlag | undefined => uses.find(({ flag }) => flag.long === long);
  const [size, summary] = [find('--size'), find('--summary')];
  const needsSizes = size ?? summary ?? (options.sort === 'size' ? find('--sort') : undefined);
  if (!needsSizes || options.whole) return [];
  const asksForDirectories = uses.some(
    ({ flag, value }) =>
      flag.long === '--dirs-only' || (flag.long === '--type' && /^d\w*$/.test(value)),
  );
  // The hint below assumes that --dirs-only or `--type d` is what excludes regular files. That may
  // be untrue if the command line has --or, --and, --not or parentheses, so skip the hint then.
  const isSimple = !['--or', '--and', '--not', '('].some(find);
  if (
    asksForDirectories &&
    isSimple &&
    !options.diskUsage &&
    !search.planFilters()?.admitsType(TypeCode.file)
  )
    return [
      `${needsSizes.words}: only files have a size; for that of a directory's contents, add --whole`,
    ];
  return summary?.value === 'dir' && maxDepthOf(options) === 1
    ? [`${summary.words}: the files in directories are not counted; add -r`]
    : [];
}

/**
 * Warns that a size such as `10M` matches only that exact size. The warning is shown only if the
 * search found nothing.
 */
export function hintsAtExactSize(uses: readonly GivenFlag[]): string[] {
  return uses
    .filter(
      ({ flag, value }) =>
        flag.long === '--size' && /^\d+(?:[.,]\d+)?[kmgt]/i.test(value) && !value.includes('..'),
    )
    .map(
      ({ words, value }) =>
        `${words}: this is an exact size; for at least that much, write +${value}`,
    );
}

export function hintsForLine(uses: readonly GivenFlag[], search: Search): string[] {
  return [...hintsAtExpansion(uses), ...hintsAtSizes(uses, search)];
}
