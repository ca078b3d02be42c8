// The flags that say where to search.

import { closeSync, constants, openSync } from 'node:fs';
import type { Scan } from '../../library/builder';
import { asOptionError, OptionError } from '../../system/errors';
import { encode, hasInvalidBytes } from '../../system/text';
import { MAX_FILE_SIZE, readToEnd, readWholeFile } from '../../system/user-files';
import { checkExclusion } from '../pattern-hints';
import { STDIN } from '../terminal';
import {
  type Apply,
  callsBuilder,
  callsBuilderOnce,
  type FlagGroup,
  numberIn,
  undoes,
} from './flag';

const MAX_LIST_SIZE = 256 << 20;

/** Reads the file of --roots-from. The name `-` means the standard input. */
function readRootList(name: string): Buffer {
  const fd = name === '-' ? STDIN : asOptionError(() => openSync(encode(name), 'r'));
  const contents = readToEnd(fd, MAX_LIST_SIZE);
  if (fd !== STDIN) closeSync(fd);
  if (contents.length > MAX_LIST_SIZE)
    throw new OptionError(`larger than the limit of ${MAX_LIST_SIZE >> 20} MiB`);
  return contents;
}

function readIgnoreFile(name: string): Buffer {
  return name === '-'
    ? readToEnd(STDIN, MAX_FILE_SIZE)
    : readWholeFile(encode(name), MAX_FILE_SIZE);
}

function changeDirectory(path: string): void {
  asOptionError(() => {
    if (!hasInvalidBytes(path)) {
      process.chdir(path);
    } else {
      // Node's chdir accepts only valid text, so reach a path that is not UTF-8 through a
      // descriptor.
      const fd = openSync(encode(path), constants.O_DIRECTORY);
      process.chdir(`/proc/self/fd/${fd}`);
      closeSync(fd);
    }
  });
  // PWD is now out of date, and would mislead the commands that tsfind runs.
  delete process.env.PWD;
}

function descends(recursive: boolean): Apply {
  return (query, { words }) => {
    query.recursive = { words, value: recursive };
  };
}

function limitsDepth(call: (search: Scan, depth: number) => Scan): Apply {
  return (query, use) => {
    callsBuilderOnce((search, value) => call(search, numberIn(value)))(query, use);
    descends(true)(query, use);
  };
}

export const WHERE: FlagGroup = {
  title: 'Where to look',
  flags: [
    {
      long: '--in',
      value: 'PATH',
      help: 'Search PATH; the same as giving PATH as a ROOT',
      apply: (query, { value }) => query.roots.push(value),
    },
    {
      long: '--roots-from',
      value: 'FILE',
      help: 'Read more roots from FILE, separated by newlines or NULs; - is stdin',
      apply: callsBuilder((search, value) => search.rootsFrom(readRootList(value))),
    },
    {
      long: '--base-directory',
      short: '-C',
      value: 'DIR',
      help: 'Behave as if started in DIR',
      early: true,
      apply: (_, { value }) => changeDirectory(value),
    },
    {
      long: '--recursive',
      short: '-r',
      help: 'Descend into directories',
      brief: 'Descend into directories; -d N for N levels',
      apply: descends(true),
    },
    { long: '--flat', help: 'List one level (the default)', apply: descends(false) },
    {
      long: '--max-depth',
      short: '-d',
      value: 'N',
      help: "Descend N levels at most; a root's children are level 1",
      apply: limitsDepth((search, depth) => search.maxDepth(depth)),
    },
    {
      long: '--min-depth',
      value: 'N',
      help: 'Descend, and list from level N on; 0 lists the root too',
      apply: limitsDepth((search, depth) => search.minDepth(depth)),
    },
    {
      long: '--follow-symlinks',
      short: '-L',
      aliases: ['--follow'],
      help: 'Follow symbolic links',
      apply: callsBuilder((search) => search.followSymlinks()),
    },
    {
      long: '--unique',
      help: 'Enter each directory only once, even if several paths lead to it',
      apply: callsBuilder((search) => search.unique()),
    },
    {
      long: '--one-file-system',
      help: 'List mount points, but do not enter them',
      apply: callsBuilder((search) => search.oneFileSystem()),
    },
    {
      long: '--exclude',
      short: '-E',
      value: 'GLOB',
      help: 'Neither list nor enter what matches; a trailing / means directories',
      brief: 'Neither list nor enter what matches',
      apply: callsBuilder((search, value) => search.exclude(value)),
      check: checkExclusion,
    },
    {
      long: '--exclude-containing',
      value: 'NAME',
      help: 'Neither list nor enter a directory that holds NAME',
      apply: callsBuilder((search, value) => search.excludeContaining(value)),
    },
    {
      long: '--no-hidden',
      help: 'Neither list nor enter names that begin with a dot',
      apply: callsBuilder((search) => search.noHidden()),
    },
    { long: '--hidden', help: 'Undo an earlier --no-hidden', apply: undoes('--no-hidden') },
    {
      long: '--gitignore',
      short: '-G',
      help: "Skip .git, and what git's rules and .ignore files match",
      brief: 'Skip what git ignores',
      apply: callsBuilder((search) => search.gitignore()),
    },
    { long: '--no-ignore', help: 'Undo an earlier --gitignore', apply: undoes('--gitignore') },
    {
      long: '--ignore-file',
      value: 'FILE',
      help: 'Read ignore rules from FILE, in gitignore syntax, anchored at each root',
      apply: callsBuilder((search, value) => search.ignoreFile(value, readIgnoreFile(value))),
    },
    {
      long: '--prune',
      help: 'Do not enter a directory that matched',
      apply: callsBuilder((search) => search.prune()),
    },
    {
      long: '--whole',
      help: "Treat a matching directory as one result, with the total size of its files. --delete and --move-to then take the directory's contents too",
      brief: 'Measure or remove a directory with its contents',
      apply: callsBuilder((search) => search.whole()),
    },
    {
      long: '--workers',
      short: '-j',
      value: 'N',
      help: 'How many directories to read at once, 1 to 256',
      apply: callsBuilder((search, value) => search.workers(numberIn(value))),
    },
  ],
};
