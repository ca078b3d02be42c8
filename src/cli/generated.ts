// The man page, and the list of files that are generated from the flag table.

import { completionScript } from './completions';
import { type Flag, spellingsOf } from './flags/flag';
import { FLAG_GROUPS } from './flags/table';
import { EXAMPLES, explanationOf, PURPOSE, STATUSES, USAGE } from './help';

const DESCRIPTION = [
  `${PURPOSE} The output is the same for the same tree, and appears while the scan runs.`,
  'Hidden and ignored files are listed unless a flag says otherwise. Whatever cannot be read is named on standard error.',
  'Different filters must all hold, and repeats of the same name or type flag are alternatives.',
];

const ENVIRONMENT = [
  [
    'FORCE_COLOR',
    'Turns colours on, even for a pipe, but not under -0 or --escape; 0 or false turns them off. --color always or never overrides it',
  ],
  ['LS_COLORS', 'The colours of names'],
  ['NO_COLOR', 'Turns colours off, unless FORCE_COLOR or --color always turns them on'],
  ['TSFIND_ENGINE', 'The default for --engine'],
  [
    'TSFIND_NO_CACHE',
    'If set and not empty, stops the npm package from loading and saving its bytecode',
  ],
  ['TZ', 'The time zone, as for date'],
  ['XDG_CACHE_HOME', 'Where the npm package keeps its bytecode, in place of ~/.cache'],
];

function roff(text: string): string {
  const escaped = text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replaceAll('~', '\\(ti');
  return escaped.replace(/^\./, '\\&.');
}

function manItem([term, text]: string[]): string {
  return `.TP\n\\fB${roff(term)}\\fR\n${roff(text)}.`;
}

function flagItem(flag: Flag): string {
  const term = spellingsOf(flag)
    .map((spelling) => `\\fB${roff(spelling)}\\fR`)
    .join(', ');
  return `.TP\n${term}${flag.value ? ` \\fI${roff(flag.value)}\\fR` : ''}\n${roff(explanationOf(flag))}.`;
}

function manPage(): string {
  const lines = [
    '.TH TSFIND 1 "" tsfind',
    `.SH NAME\n${roff('tsfind - find files, in sorted order')}`,
    `.SH SYNOPSIS\n${roff(USAGE)}`,
    `.SH DESCRIPTION\n${DESCRIPTION.map(roff).join('\n.PP\n')}`,
    '.SH OPTIONS',
    ...FLAG_GROUPS.flatMap(({ title, flags }) => [`.SS ${title}`, ...flags.map(flagItem)]),
    ...Object.entries({ EXAMPLES, 'EXIT STATUS': STATUSES, ENVIRONMENT }).flatMap(
      ([title, rows]) => [`.SH ${title}`, ...rows.map(manItem)],
    ),
    '.SH SEE ALSO\n\\fBfind\\fR(1), \\fBxargs\\fR(1), \\fBgitignore\\fR(5)',
  ];
  return `${lines.join('\n')}\n`;
}

/** The files in the repository that `npm run generate` makes from the flag table. */
export const GENERATED: Record<string, string> = {
  'completions/tsfind.bash': completionScript('bash'),
  'completions/_tsfind': completionScript('zsh'),
  'completions/tsfind.fish': completionScript('fish'),
  'completions/tsfind.ps1': completionScript('powershell'),
  'docs/tsfind.1': manPage(),
};
