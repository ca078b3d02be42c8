import { quoted } from '../../exec/quoting';
import { type Flag, spellingsOf } from '../flags/flag';
import { hintFor, type Offer, offerFor } from './offer';

const ACTIONS: Record<Offer, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `:value:(${choices.join(' ')})`,
  files: () => ':file:_files',
  directories: () => ':directory:_files -/',
  commands: () => ':program:_command_names -e:*\\;::arguments:_default',
  text: ({ value = '' }) => `:${value.replaceAll(':', '\\:')}: `,
};

function specsFor(flag: Flag): string[] {
  const offer = offerFor(flag);
  const hint = hintFor(flag).replace(/[[\]:\\]/g, '\\$&');
  return spellingsOf(flag).map((spelling) => {
    const joint = offer ? (spelling.startsWith('--') ? '=' : '+') : '';
    return `  ${quoted(`*${spelling}${joint}[${hint}]${offer ? ACTIONS[offer](flag) : ''}`)} \\`;
  });
}

export function zshScript(flags: readonly Flag[]): string[] {
  return [
    '#compdef tsfind',
    '_tsfind() {',
    '  _arguments -s -S \\',
    ...flags.flatMap(specsFor).map((line) => `  ${line}`),
    "    '*:root:_files -/'",
    '}',
    '# It may have been found on $fpath, or sourced.',
    'if [[ $funcstack[1] == _tsfind ]]; then _tsfind "$@"; else compdef _tsfind tsfind; fi',
  ];
}
