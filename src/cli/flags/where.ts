import type { Scan } from '../../builder';
import { type Flag, type FlagGroup, numberIn, refines } from './flag';

function descends(recursive: boolean): Flag['apply'] {
  return (query, { words }) => {
    query.recursive = { words, value: recursive };
  };
}

function limitsDepth(call: (search: Scan, depth: number) => Scan): Flag['apply'] {
  return (query, use) => {
    refines((search, value) => call(search, numberIn(value)))(query, use);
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
    { long: '--recursive', short: '-r', help: 'Descend into directories', apply: descends(true) },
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
      help: 'Treat a link as what it points to',
      apply: refines((search) => search.followSymlinks()),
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
