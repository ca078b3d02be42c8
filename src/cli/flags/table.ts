// All flags, in the order of the help. The larger groups have files of their own.

import { oneOf, wholeNumber } from '../../model/validation';
import { SORTS, type Sort } from '../../order/sort';
import { ENGINES, type Engine } from '../../read/engine';
import type { OutputMode } from '../output-modes';
import { SHELLS } from '../query';
import { FILTERS } from './filters';
import {
  COMMAND,
  callsBuilder,
  callsBuilderOnce,
  choosesMode,
  type Flag,
  type FlagGroup,
  numberIn,
  sets,
} from './flag';
import { OUTPUT } from './output';
import { WHERE } from './where';

const ORDER: FlagGroup = {
  title: 'Order',
  flags: [
    {
      long: '--sort',
      value: 'KEY',
      choices: SORTS,
      help: 'What to sort by; the default is path',
      brief: 'path, natural, name, size, time or depth',
      apply: callsBuilderOnce((search, value) => search.sort(value as Sort)),
    },
    {
      long: '--reverse',
      help: 'The exact reverse of the order',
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
      value: 'N',
      help: 'Only the first N of the order',
      brief: true,
      apply: callsBuilder((search, value) => search.limit(numberIn(value))),
    },
  ],
};

function exec(words: string, isBatch: boolean): OutputMode {
  return (require('../exec-mode') as typeof import('../exec-mode')).exec(words, isBatch);
}

const COMMANDS: FlagGroup = {
  title: 'Run a command',
  flags: [
    {
      long: '--exec',
      short: '-x',
      value: COMMAND,
      help: "Run CMD for each match, several at a time. It ends at a ';' or with the line, and takes the placeholders of --format",
      brief: 'Run CMD for each match; {} is the path',
      ...choosesMode((words) => exec(words, false)),
    },
    {
      long: '--exec-batch',
      short: '-X',
      value: COMMAND,
      help: 'Run CMD with as many matches as fit',
      brief: true,
      ...choosesMode((words) => exec(words, true)),
    },
    {
      long: '--batch-size',
      value: 'N',
      help: 'Give --exec-batch N matches at most',
      requires: ['--exec-batch'],
      apply: sets('batchSize', (size) => wholeNumber(numberIn(size), 1)),
    },
    {
      long: '--dry-run',
      help: 'Print the commands, and run none',
      requires: ['--exec', '--exec-batch'],
      apply: sets('dryRun', () => true),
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
      help: 'Print the version and the engine',
      apply: sets('info', () => 'version'),
    },
    { long: '-h', help: 'Print the commonest flags', apply: sets('info', () => 'summary') },
    {
      long: '--help',
      help: 'Print all flags, with examples',
      brief: true,
      apply: sets('info', () => 'help'),
    },
  ],
};

export const FLAG_GROUPS: readonly FlagGroup[] = [WHERE, FILTERS, ORDER, OUTPUT, COMMANDS, GENERAL];
export const FLAGS: readonly Flag[] = FLAG_GROUPS.flatMap((group) => group.flags);

export function findFlag(spelling: string): Flag | undefined {
  return FLAGS.find(({ long, short }) => spelling === long || spelling === short);
}
