import type { Flag } from './flags/flag';
import { FLAG_GROUPS } from './flags/table';

const WIDTH = 80;
const TERM_WIDTH = 30;

const EXAMPLES = [
  ['tsfind ~/photos --ext .jpg --ext .png -r', 'Pictures, at any depth'],
  ['tsfind src -rf -0 | xargs -0 wc -l', 'Files, safely through xargs'],
  ["tsfind -d 2 --name 'README*'", 'By name, two levels down'],
  ['tsfind /etc -r --type link --count', 'How many links'],
];

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
}

function row(term: string, text: string, termWidth: number): string {
  const lines = wrap(text, WIDTH - termWidth);
  const indent = `\n${' '.repeat(termWidth)}`;
  const start = `  ${term}`;
  return (
    (start.length < termWidth - 1 ? start.padEnd(termWidth) : start + indent) + lines.join(indent)
  );
}

function flagRow({ short, long, value, choices, help }: Flag): string {
  const term = `${short ? `${short},` : '   '} ${long}${value ? ` ${value}` : ''}`;
  return row(term, choices ? `${help} (${choices.join(', ')})` : help, TERM_WIDTH);
}

export function helpText(): string {
  const sections = [
    'Usage: tsfind [ROOT...] [options]',
    'Lists what is in each ROOT (by default the current directory), in sorted order.',
    ...FLAG_GROUPS.map(({ title, flags }) => [`${title}:`, ...flags.map(flagRow)].join('\n')),
    ['Examples:', ...EXAMPLES.map(([command, text]) => row(command, text, 46))].join('\n'),
    'Exit status: 0 complete, 1 something could not be read or written, 2 usage.',
  ];
  return `${sections.join('\n\n')}\n`;
}
