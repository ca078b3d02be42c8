import { oneOf, textsIn } from '../../model/validation';
import { count, format, json, long, quiet, templates, tree } from '../output-modes';
import { UsageError } from '../status';
import { WHEN } from '../terminal';
import { callsBuilder, choosesMode, type FlagGroup, sets } from './flag';

export const OUTPUT: FlagGroup = {
  title: 'Output',
  flags: [
    {
      long: '--print0',
      short: '-0',
      help: 'End each record with a NUL, for xargs -0',
      brief: 'End records with NUL, for xargs -0',
      apply: sets('terminator', () => '\0'),
    },
    {
      long: '--escape',
      help: 'Put a backslash before white space, quotes and backslashes, for plain xargs',
      conflicts: ['--print0', '--long', '--tree', '--json', '--exec', '--exec-batch'],
      apply: sets('escape', () => true),
    },
    {
      long: '--absolute',
      short: '-a',
      aliases: ['--absolute-path'],
      help: 'Print absolute paths, without resolving links',
      apply: callsBuilder((search) => search.absolute()),
    },
    {
      long: '--path-separator',
      value: 'SEP',
      help: 'Print SEP between the segments of a path',
      conflicts: ['--exec', '--exec-batch'],
      apply: sets('separator', (separator) => textsIn('a separator, such as /', [separator])[0]),
    },
    {
      long: '--long',
      short: '-l',
      help: 'Mode, owner, size, time and path, in columns',
      brief: true,
      combinesWith: '--tree',
      ...choosesMode((_, query) => (query.has('--tree') ? tree(true) : long)),
    },
    {
      long: '--tree',
      help: 'Draw the matches as a tree; with --long, beside its columns',
      combinesWith: '--long',
      ...choosesMode((_, query) => tree(query.has('--long'))),
    },
    {
      long: '--json',
      help: 'Print one JSON object per line, with metadata',
      ...choosesMode(() => json),
    },
    {
      long: '--format',
      value: 'TEMPLATE',
      get help() {
        return `Fill in ${templates().PLACEHOLDER_NAMES.join(' ')} for each match`;
      },
      ...choosesMode((text, query) => format(text, query.extraCopies)),
    },
    {
      long: '--count',
      short: '-c',
      help: 'Print only the number of matches',
      ...choosesMode(() => count),
    },
    {
      long: '--quiet',
      short: '-q',
      help: 'Print nothing; exit 0 at the first match, 1 if there is no match, 3 if an error may hide a match',
      ...choosesMode(() => quiet),
    },
    {
      long: '--why',
      value: 'PATH',
      help: 'Say whether PATH is listed and, if not, why',
      brief: true,
      // --delete, --move-to and --summary are not listed as conflicts. --why accepts those three
      // flags and ignores them.
      conflicts: [
        '--long',
        '--tree',
        '--json',
        '--format',
        '--count',
        '--quiet',
        '--exec',
        '--exec-batch',
      ],
      apply: (query, { value, words }) => {
        if (query.why !== undefined)
          throw new UsageError(`${words} cannot be used with another --why`);
        query.why = value;
      },
    },
    {
      long: '--color',
      value: 'WHEN',
      choices: WHEN,
      help: 'Colour names, following LS_COLORS, NO_COLOR and FORCE_COLOR',
      apply: sets('color', (when) => oneOf(WHEN, when)),
    },
    {
      long: '--hyperlink',
      value: 'WHEN',
      choices: WHEN,
      help: 'Print paths as terminal hyperlinks; off by default',
      apply: sets('hyperlink', (when) => oneOf(WHEN, when)),
    },
    {
      long: '--no-progress',
      help: 'Show no spinner during a long scan',
      apply: sets('progress', () => false),
    },
    {
      long: '--stats',
      help: 'At the end, report on stderr what was read and how long the search took',
      apply: sets('stats', () => true),
    },
    {
      long: '--debug',
      help: 'At the start, show the stages of the search on stderr',
      apply: sets('debug', () => true),
    },
    {
      long: '--no-messages',
      help: 'Do not print read errors and warnings; the exit status is unchanged',
      apply: sets('messages', () => false),
    },
    { long: '--strict', help: 'Stop at the first read error', apply: sets('strict', () => true) },
  ],
};
