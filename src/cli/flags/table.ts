// All flags, in the order of the help. The larger groups have files of their own.

import { oneOf } from '../../model/validation';
import { SORTS, type Sort } from '../../order/sort';
import { ENGINES, type Engine } from '../../read/engine';
import { SHELLS } from '../query';
import { ACTION_FLAGS, ACTIONS } from './actions';
import { FILTERS } from './filters';
import {
  callsBuilder,
  callsBuilderOnce,
  choosesMode,
  type Flag,
  type FlagGroup,
  numberIn,
  sets,
} from './flag';
import { OUTPUT } from './output';
import { SHARDS } from './shards';
import { WHERE } from './where';

const ORDER: FlagGroup = {
  title: 'Order',
  flags: [
    {
      long: '--sort',
      value: 'KEY',
      choices: SORTS,
      help: 'What to sort by; the default is path',
      brief: 'name, size, time, ...; with --reverse and --limit',
      apply: callsBuilderOnce((search, value) => search.sort(value as Sort)),
    },
    {
      long: '--reverse',
      help: 'Reverse the order of the results',
      apply: callsBuilder((search) => search.reverse()),
    },
    {
      long: '--children-first',
      help: 'List a directory after its contents',
      apply: callsBuilder((search) => search.childrenFirst()),
    },
    {
      long: '--unsorted',
      short: '-U',
      help: 'List entries as they are found',
      apply: callsBuilder((search) => search.unsorted()),
    },
    {
      long: '--limit',
      aliases: ['--max-results'],
      value: 'N',
      help: 'List only the first N results',
      apply: callsBuilder((search, value) => search.limit(numberIn(value))),
    },
  ],
};

export function contentModes(): typeof import('../content-modes') {
  return require('../content-modes');
}

const CONTENTS: FlagGroup = {
  title: 'Duplicates and totals',
  flags: [
    {
      long: '--duplicates',
      help: 'Print the files with equal contents, in groups',
      brief: 'Groups of equal files; totals with --summary ext',
      conflicts: [
        '--extra-copies',
        '--whole',
        '--disk-usage',
        '--tree',
        '--summary',
        ...ACTION_FLAGS,
      ],
      apply: sets('duplicates', () => true),
    },
    {
      long: '--extra-copies',
      help: 'List only the files whose contents equal those of an earlier result',
      conflicts: ['--whole', '--disk-usage'],
      // Apply --extra-copies first, because other flags expand the {original} placeholder only when
      // --extra-copies is set.
      early: true,
      apply: sets('extraCopies', () => true),
    },
    {
      long: '--keep',
      value: 'DIR',
      help: 'Never list, remove or move what is in DIR. Among duplicates, the files in DIR are kept',
      apply: callsBuilder((search, value) => search.keep(value)),
    },
    {
      long: '--summary',
      value: 'KEY',
      get choices() {
        return contentModes().SUMMARY_KEYS;
      },
      help: 'Print the total size and number of files, grouped by KEY',
      ...choosesMode((key) => contentModes().summary(key)),
    },
    {
      long: '--disk-usage',
      help: 'Measure sizes as space used on disk, as du does, instead of file length',
      apply: callsBuilder((search) => search.diskUsage()),
    },
  ],
};

const GENERAL: FlagGroup = {
  title: 'General',
  flags: [
    {
      long: '--engine',
      value: 'NAME',
      choices: ENGINES,
      help: 'How to read directories; also set by TSFIND_ENGINE',
      apply: callsBuilder((search, value) => search.engine(value as Engine)),
    },
    {
      long: '--completions',
      value: 'SHELL',
      choices: SHELLS,
      help: "Print a shell's completion script",
      apply: sets('info', (shell) => ({ shell: oneOf(SHELLS, shell) })),
    },
    {
      long: '--version',
      aliases: ['-V'],
      help: 'Print the version and the engine',
      apply: sets('info', () => 'version'),
    },
    { long: '-h', help: 'Print the most common flags', apply: sets('info', () => 'summary') },
    {
      long: '--help',
      help: 'Print all flags, with examples',
      brief: true,
      apply: sets('info', () => 'help'),
    },
  ],
};

export const FLAG_GROUPS: readonly FlagGroup[] = [
  WHERE,
  FILTERS,
  ORDER,
  OUTPUT,
  CONTENTS,
  ACTIONS,
  SHARDS,
  GENERAL,
];
export const FLAGS: readonly Flag[] = FLAG_GROUPS.flatMap((group) => group.flags);

export function findFlag(spelling: string): Flag | undefined {
  return FLAGS.find(({ long, short }) => spelling === long || spelling === short);
}
