// The flags that act on the results.

import { requireText, wholeNumber } from '../../model/validation';
import { toByteString } from '../../system/text';
import { COMMAND, choosesMode, type FlagGroup, numberIn, sets } from './flag';

const COMMAND_FLAGS = ['--exec', '--exec-batch'];
export const REMOVAL_FLAGS = ['--delete', '--move-to'];
export const ACTION_FLAGS = [...COMMAND_FLAGS, ...REMOVAL_FLAGS];

const REMOVAL_CONFLICTS = {
  conflicts: ['--follow-symlinks', '--prune'],
  // Explain why --prune is rejected: users of find expect it to protect a directory from removal.
  conflictHints: {
    '--prune': 'use --whole to take a directory with its contents, or --exclude to spare it',
  },
};

function removalMode(): typeof import('../removal-mode') {
  return require('../removal-mode');
}

export function execMode(): typeof import('../exec-mode') {
  return require('../exec-mode');
}

export const ACTIONS: FlagGroup = {
  title: 'Actions',
  flags: [
    {
      long: '--exec',
      short: '-x',
      value: COMMAND,
      help: "Run CMD for each match, several at a time. CMD ends at a ';' or at the end of the line, and takes placeholders such as {}. Several --exec commands run in turn, until one fails",
      brief: 'Run CMD for each match ({}); -X for all at once',
      isMode: true,
      repeats: true,
      apply(query, { value }) {
        query.commands.push(value);
        query.mode = execMode().exec(query.commands, false, query.extraCopies);
      },
    },
    {
      long: '--exec-batch',
      short: '-X',
      value: COMMAND,
      help: 'Run CMD with as many matches as fit on a command line',
      ...choosesMode((words, query) => execMode().exec([words], true, query.extraCopies)),
    },
    {
      long: '--batch-size',
      value: 'N',
      help: 'Pass at most N matches to each --exec-batch command',
      requires: ['--exec-batch'],
      apply: sets('batchSize', (size) => wholeNumber(numberIn(size), 1)),
    },
    {
      long: '--exec-dir',
      help: "Run commands in each match's directory, where {} is ./NAME",
      requires: COMMAND_FLAGS,
      apply: sets('execDir', () => true),
    },
    {
      long: '--delete',
      help: 'Remove the matches, contents before their directory. Requires a filter',
      brief: 'Remove the matches; try it with --dry-run',
      ...REMOVAL_CONFLICTS,
      ...choosesMode(() => removalMode().removal('delete')),
    },
    {
      long: '--move-to',
      value: 'DIR',
      help: 'Like --delete, but move each match to its printed path below DIR. Nothing is overwritten',
      ...REMOVAL_CONFLICTS,
      ...choosesMode((directory, query) => {
        requireText('a directory', [directory]);
        query.moveTo = toByteString(directory);
        return removalMode().removal('move');
      }),
    },
    {
      long: '--confirm',
      help: 'Ask on the terminal before each command, removal or move',
      requires: ACTION_FLAGS,
      apply: sets('confirm', () => true),
    },
    {
      long: '--dry-run',
      help: 'Print the commands, or the paths to remove or move, and do nothing',
      requires: ACTION_FLAGS,
      apply: sets('dryRun', () => true),
    },
  ],
};
