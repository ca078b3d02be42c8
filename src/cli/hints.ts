// Recognizes flags of find and fd, and gives a hint for each. If they went unrecognized, many would
// parse as something else (`-empty` as `-e mpty`) and silently give wrong results.

import { findFlag } from './flags/table';
import { WHEN, type When } from './terminal';

const LISTS_ALL = 'hidden and ignored files are listed by default';

const NONE = 'tsfind has no counterpart';
const WITHIN = 'with --newer WHEN or --older WHEN';

/**
 * Maps flags of find and fd to a hint, which names tsfind's equivalent or says that there is no
 * equivalent.
 */
const HINTS: Record<string, string> = {
  '-name': 'use --name GLOB, with --case-sensitive to mind case as find does',
  '-iname': 'use --ignore-case --name GLOB',
  '-path -wholename':
    'use --case-sensitive --path GLOB, which is below the root and crosses a / only at **',
  '-ipath -iwholename':
    'use --ignore-case --path GLOB, which is below the root and crosses a / only at **',
  '-regex -regextype': 'use --path-regex RE, which is JavaScript, unanchored, and below the root',
  '-iregex':
    'use --ignore-case --path-regex RE, which is JavaScript, unanchored, and below the root',
  '-lname': 'use --link-target GLOB, with --case-sensitive to mind case as find does',
  '-ilname': 'use --ignore-case --link-target GLOB',
  '-type': 'use --type TYPE',
  '-xtype': `${NONE}, except --broken for -xtype l`,
  '-size': 'use --size SPEC, which counts bytes and keeps only regular files',
  '-perm': 'use --perm MODE',
  '-executable': `${NONE}; --executable keeps regular files with any execute bit`,
  '-user -uid': 'use --owner USER',
  '-group -gid': 'use --owner :GROUP',
  '-nouser -nogroup': `${NONE} for just one; --unowned is -nouser -o -nogroup`,
  '-inum': 'use --inode N',
  '-samefile': 'use --same-file FILE',
  '-mtime -mmin -newermt': 'use --newer WHEN or --older WHEN',
  '-daystart': 'use --newer or --older with today, yesterday or a date',
  '-atime -amin -newerat': `use --time accessed ${WITHIN}`,
  '-ctime -cmin -newerct': `use --time changed ${WITHIN}`,
  '-newerBt': `use --time born ${WITHIN}`,
  '-newer -newermm': 'use --newer-file FILE',
  '-anewer -neweram': 'use --time accessed --newer-file FILE',
  '-cnewer -newercm': 'use --time changed --newer-file FILE',
  '-newerBm': 'use --time born --newer-file FILE',
  '-maxdepth': 'use --max-depth N',
  '-mindepth': 'use --min-depth N',
  '-depth': 'use --children-first',
  '-follow': 'use --follow-symlinks',
  '-xdev -mount': 'use --one-file-system',
  '-prune': 'use --exclude GLOB to skip a directory, or --prune to list it and stay out',
  '-not !': 'use --not',
  '-o': 'use --or for alternatives, or --owner USER',
  '-print': 'leave it out: paths are printed by default',
  '-print0': 'use -0',
  '-printf': 'use --format TEMPLATE, which has other placeholders',
  '-fprint -fprint0 -fprintf -fls': `${NONE}; redirect the output with > FILE`,
  '-ls': `${NONE} with the same columns; --long has fewer`,
  '--list-details': 'use --long',
  '-quit -1': 'use --limit 1',
  '-exec': "use --exec CMD ';' to act, or --test CMD ';' to choose",
  '-execdir': "use --exec-dir --exec CMD ';'",
  '-ok': "use --confirm --exec CMD ';'",
  '-okdir': "use --confirm --exec-dir --exec CMD ';'",
  '-files0-from': 'use --roots-from FILE',
  '-true': "use --name '*'",
  '-false': "use --not --name '*'",
  '-fstype -used -noleaf -context -warn': NONE,
  '-ignore_readdir_race': 'leave it out: an entry that vanishes is no error',
  '-H -I -u --unrestricted': `leave it out: ${LISTS_ALL}`,
  '-g --glob': 'use --name GLOB',
  '-F --fixed-strings': 'use --match TEXT',
  '--full-path': 'use --path GLOB or --path-regex RE',
  '--grep --content --contains': "use --files-only --test grep -q TEXT ';'",
  '--threads': 'use --workers N',
};

/**
 * Words that look like long flags with one dash. Version 1.0.0 read each word as a short flag with
 * a value (`-mime` as `-m ime`), so for compatibility these words get a warning and not an error.
 */
const READ_AS_SHORT_FLAGS = `-exec-dir -extra-copies -inode -link-target -merge -mime -move-to -no-ignore -noignore_readdir_race
  -nowarn -path-separator -same-file -shard -shard-depth`;

const TYPE_HINTS: Record<string, string> = {
  x: 'use --executable',
  executable: 'use --executable',
  e: 'use --empty',
  empty: 'use --empty',
};

/** Returns the hint for a word that is a flag of find or fd, and undefined for any other word. */
export function hintForWord(word: string, next?: string): string | undefined {
  if (word === '-xtype' && next === 'l') return 'use --broken';
  const key = Object.keys(HINTS).find(
    (words) => words.includes(word) && words.split(' ').includes(word),
  );
  if (key) return HINTS[key];
  if (word.startsWith('-newer') && /^-newer[aBcm][aBc]$/.test(word))
    return `${NONE}; --newer-file FILE takes only FILE's modification time`;
  // A long flag typed with one dash would otherwise parse as a cluster of short flags.
  const isLongFlag = word.length > 2 && findFlag(`-${word}`) !== undefined;
  return isLongFlag && !isReadAsShortFlags(word) ? `use -${word}` : undefined;
}

export function isReadAsShortFlags(word: string): boolean {
  return word.length > 4 && READ_AS_SHORT_FLAGS.split(/\s+/).includes(word);
}

/**
 * Returns a hint if a flag's value shows that the user meant fd's flag with the same letter, as in
 * `-c never`.
 */
export function hintForPair(flag: string, next: string): string | undefined {
  if (flag === '-c' && WHEN.includes(next as When)) return `use --color ${next}`;
  const isType = flag === '-t' || flag === '--type';
  return isType && Object.hasOwn(TYPE_HINTS, next) ? TYPE_HINTS[next] : undefined;
}
