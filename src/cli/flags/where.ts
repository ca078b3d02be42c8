import type { Scan } from '../../builder';
import { changeDirectory, readIgnoreFile, readRootList } from '../files';
import { type Apply, type FlagGroup, numberIn, refines, replaces } from './flag';

function descends(recursive: boolean): Apply {
  return (query, { words }) => {
    query.recursive = { words, value: recursive };
  };
}

function limitsDepth(call: (search: Scan, depth: number) => Scan): Apply {
  return (query, use) => {
    replaces((search, value) => call(search, numberIn(value)))(query, use);
    descends(true)(query, use);
  };
}

export const WHERE: FlagGroup = {
  title: 'Where to look',
  flags: [
    {
      long: '--in',
      value: 'PATH',
      help: 'A root, the same as giving it without a flag',
      apply: (query, { value }) => query.roots.push(value),
    },
    {
      long: '--roots-from',
      value: 'FILE',
      help: 'More roots, one on a line or ended by NULs; - is stdin',
      apply: refines((search, value) => search.rootsFrom(readRootList(value))),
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
      brief: true,
      apply: descends(true),
    },
    { long: '--flat', help: 'List one level (the default)', apply: descends(false) },
    {
      long: '--max-depth',
      short: '-d',
      value: 'N',
      help: "Descend N levels at most; a root's children are level 1",
      brief: 'Descend N levels at most',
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
      help: 'Treat a link as what it points to',
      brief: true,
      apply: refines((search) => search.followSymlinks()),
    },
    {
      long: '--unique',
      help: 'Enter each directory once, whatever leads to it',
      apply: refines((search) => search.unique()),
    },
    {
      long: '--one-file-system',
      help: 'List mount points, but do not enter them',
      apply: refines((search) => search.oneFileSystem()),
    },
    {
      long: '--exclude',
      short: '-E',
      value: 'GLOB',
      help: 'Neither list nor enter what matches; a trailing / means directories',
      brief: 'Neither list nor enter what matches',
      apply: refines((search, value) => search.exclude(value)),
    },
    {
      long: '--exclude-containing',
      value: 'NAME',
      help: 'Neither list nor enter a directory that holds NAME',
      apply: refines((search, value) => search.excludeContaining(value)),
    },
    {
      long: '--no-hidden',
      help: 'Neither list nor enter names that begin with a dot',
      apply: refines((search) => search.noHidden()),
    },
    {
      long: '--gitignore',
      short: '-G',
      help: "Skip .git, and what git's rules and .ignore files match",
      brief: 'Skip what git ignores',
      apply: refines((search) => search.gitignore()),
    },
    {
      long: '--ignore-file',
      value: 'FILE',
      help: 'More rules in gitignore syntax, anchored at each root',
      apply: refines((search, value) => search.ignoreFile(value, readIgnoreFile(value))),
    },
    {
      long: '--prune',
      help: 'Do not enter a directory that matched',
      apply: refines((search) => search.prune()),
    },
    {
      long: '--workers',
      short: '-j',
      value: 'N',
      help: 'Directories to read at once, 1 to 256',
      apply: refines((search, value) => search.workers(numberIn(value))),
    },
  ],
};
