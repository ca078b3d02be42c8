import type { Flag } from './flags/flag';
import { FLAG_GROUPS, FLAGS } from './flags/table';

const WIDTH = 80;
const TERM_WIDTH = 30;

export const USAGE = 'tsfind [ROOT...] [options]';
export const PURPOSE =
  'Lists what is in each ROOT (by default the current directory), in sorted order.';

export const EXAMPLES = [
  ['tsfind ~/photos --ext .jpg --ext .png -r', 'Pictures, at any depth'],
  ['tsfind ~ --whole -l --sort size', 'Which folders take the space'],
  ['tsfind ~/photos -r -k image --summary ext', 'Which formats take the space'],
  ['tsfind ~/photos -r -k image --duplicates', 'Which pictures are duplicates'],
  ['tsfind src -rf -0 | xargs -0 wc -l', 'Files, safely through xargs'],
  ['tsfind -rG --newer 2h --long', 'Recent changes, minus ignored files'],
  ['tsfind -r --sort size --reverse --limit 5', 'The five largest files'],
  ['tsfind -r -e log --not -m keep -x gzip', 'A command for each match'],
  ['tsfind -rf --older 30d --delete --dry-run', 'What would be removed'],
  ['tsfind new -r --extra-copies --keep old', 'Duplicates to remove, sparing old'],
  ['tsfind -rG --why build/app.js', 'Why a path is missing'],
];

export const STATUSES = [
  ['0', 'The search was complete'],
  [
    '1',
    'Something could not be read, written, removed or moved, or a command failed; with -q or --why, no match',
  ],
  ['2', 'A usage error; nothing was scanned'],
  ['3', 'With -q: no match, but something could not be read'],
  ['130', 'Interrupted'],
];

function row(term: string, text: string, termWidth: number): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - termWidth - 1}}(?= |$)`, 'g')) ?? [];
  const indent = `\n${' '.repeat(termWidth)}`;
  const start = `  ${term}`;
  return (
    (start.length < termWidth - 1 ? start.padEnd(termWidth) : start + indent) + lines.join(indent)
  );
}

export function explanationOf({ help, choices, aliases }: Flag): string {
  const text = choices ? `${help} (${choices.join(', ')})` : help;
  return aliases ? `${text}. Also ${aliases.join(', ')}` : text;
}

function flagRow({ short, long, value }: Flag, text: string): string {
  const spellings = short ? `${short}, ${long}` : long.startsWith('--') ? `    ${long}` : long;
  return row(value ? `${spellings} ${value}` : spellings, text, TERM_WIDTH);
}

function page(...sections: string[][]): string {
  return `${[[`Usage: ${USAGE}`, PURPOSE], ...sections].map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

/** The text of -h, which must fit in 24 lines. */
export function summaryText(): string {
  return page(
    FLAGS.flatMap((flag) =>
      flag.brief ? flagRow(flag, flag.brief === true ? flag.help : flag.brief) : [],
    ),
  );
}

export function helpText(): string {
  return page(
    ...FLAG_GROUPS.map(({ title, flags }) => [
      `${title}:`,
      ...flags.map((flag) => flagRow(flag, explanationOf(flag))),
    ]),
    ['Examples:', ...EXAMPLES.map(([command, text]) => row(command, text, 45))],
    ['Exit status:', ...STATUSES.map(([status, text]) => row(status, text, 7))],
  );
}
