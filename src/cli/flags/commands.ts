import { wholeNumber } from '../../core/values';
import type { Ending } from '../endings';
import { COMMAND, endsIn, type FlagGroup, numberIn, sets } from './flag';

function exec(words: string, takesMany: boolean): Ending {
  return (require('../exec-ending') as typeof import('../exec-ending')).exec(words, takesMany);
}

export const COMMANDS: FlagGroup = {
  title: 'Run a command',
  flags: [
    {
      long: '--exec',
      short: '-x',
      value: COMMAND,
      help: "Run CMD for each match, several at a time. It ends at a ';' or with the line, and takes the placeholders of --format",
      brief: 'Run CMD for each match; {} is the path',
      ...endsIn((words) => exec(words, false)),
    },
    {
      long: '--exec-batch',
      short: '-X',
      value: COMMAND,
      help: 'Run CMD with as many matches as fit',
      brief: true,
      ...endsIn((words) => exec(words, true)),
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
