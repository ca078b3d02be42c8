import { chooses, type FlagGroup } from './flag';

export const OUTPUT: FlagGroup = {
  title: 'Output',
  flags: [
    {
      long: '--print0',
      short: '-0',
      help: 'End each record with a NUL, for xargs -0',
      apply: (query) => {
        query.terminator = '\0';
      },
    },
    {
      long: '--count',
      short: '-c',
      help: 'Print only the number of matches',
      apply: chooses('count'),
    },
    {
      long: '--why',
      value: 'PATH',
      help: 'Say whether this search lists PATH, and what decides',
      apply: chooses('why'),
    },
    {
      long: '--stats',
      help: 'At the end, report on stderr what was read and how long it took',
      apply: (query) => {
        query.stats = true;
      },
    },
    {
      long: '--debug',
      help: 'At the start, show the stages of the search on stderr',
      apply: (query) => {
        query.debug = true;
      },
    },
  ],
};
