// Hints for the flags of find and fd. Without them, many would parse as something else (`-empty` as
// `-e mpty`) and silently give wrong results.

import { findFlag } from './flags/table';
import { WHEN, type When } from './terminal';

const LISTS_ALL = 'hidden and ignored files are listed by default';

const HINTS: Record<string, string> = {
  '-name': 'use --name GLOB',
  '-iname': 'use --ignore-case --name GLOB',
  '-path -wholename': 'use --path GLOB',
  '-ipath -iwholename': 'use --ignore-case --path GLOB',
  '-regex -regextype': 'use --path-regex RE',
  '-iregex': 'use --ignore-case --path-regex RE',
  '-type -xtype': 'use --type TYPE',
  '-size': 'use --size SPEC',
  '-perm -readable -writable': 'use --perm MODE',
  '-user -uid -nouser': 'use --owner USER',
  '-group -gid -nogroup': 'use --owner :GROUP',
  '-mtime -mmin -newermt -daystart --changed-within --changed-before':
    'use --newer WHEN or --older WHEN',
  '-atime -amin -newerat -used': 'use --time accessed with --newer WHEN or --older WHEN',
  '-ctime -cmin -newerct': 'use --time changed with --newer WHEN or --older WHEN',
  '-newerBt': 'use --time born with --newer WHEN or --older WHEN',
  '-newer -anewer -cnewer': 'use --newer-file FILE',
  '-maxdepth': 'use --max-depth N',
  '-mindepth': 'use --min-depth N',
  '-depth': 'use --children-first',
  '-follow --follow': 'use --follow-symlinks',
  '-xdev -mount': 'use --one-file-system',
  '-prune': 'use --exclude GLOB, or --prune',
  '-not !': 'use --not',
  '-o': 'use --or for alternatives, or --owner USER',
  '-print': 'leave it out: paths are printed by default',
  '-print0': 'use -0',
  '-printf -fprint -fprint0 -fprintf': 'use --format TEMPLATE',
  '-ls -fls --list-details': 'use --long',
  '-quit -1 --max-results': 'use --limit N',
  '-exec -execdir -ok -okdir': 'use --exec CMD',
  '-delete': 'use --exec-batch rm',
  '-files0-from': 'use --roots-from FILE',
  '-lname -ilname -inum -samefile -fstype -true -false -noleaf':
    "find's test has no counterpart here",
  '-H --hidden -I --no-ignore -u --unrestricted': `leave it out: ${LISTS_ALL}`,
  '-g --glob': 'use --name GLOB',
  '-F --fixed-strings': 'use --match TEXT',
  '--full-path': 'use --path GLOB or --path-regex RE',
  '--extension': 'use --ext EXT',
  '--threads': 'use --workers N',
};

const TYPE_HINTS: Record<string, string> = {
  x: 'use --executable',
  executable: 'use --executable',
  e: 'use --empty',
  empty: 'use --empty',
  directory: 'use --type dir',
  symlink: 'use --type link',
};

/** The hint for a word from find or fd, if it is one. */
export function hintForWord(word: string): string | undefined {
  const spelling = word.startsWith('-newer')
    ? word.replace(/^-newer[aBcm][aBcm]$/, '-newer')
    : word;
  const hint =
    HINTS[
      Object.keys(HINTS).find(
        (words) => words.includes(spelling) && words.split(' ').includes(spelling),
      ) ?? ''
    ];
  // With one dash, a long flag of ours would parse as a cluster.
  return hint ?? (word.length > 2 && findFlag(`-${word}`) ? `use -${word}` : undefined);
}

/** The hint for a flag of ours whose value shows that fd's flag was meant, as in `-c never`. */
export function hintForPair(flag: string, next: string): string | undefined {
  if (flag === '-c' && WHEN.includes(next as When)) return `use --color ${next}`;
  const isType = flag === '-t' || flag === '--type';
  return isType && Object.hasOwn(TYPE_HINTS, next) ? TYPE_HINTS[next] : undefined;
}
