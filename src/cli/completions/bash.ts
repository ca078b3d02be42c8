// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the shell's variables look like ours
import { type Flag, spellingsOf } from '../flags/flag';
import { type Offer, offerFor } from './offer';

const COMPGEN: Record<Offer, string> = {
  choices: '-W',
  files: '-f',
  directories: '-d',
  commands: '-c',
  text: "-W ''",
};

function caseFor(flag: Flag): string[] {
  const offer = offerFor(flag);
  const words = flag.choices ? ` '${flag.choices.join(' ')}'` : '';
  return offer ? [`    ${spellingsOf(flag).join('|')}) offer=(${COMPGEN[offer]}${words}) ;;`] : [];
}

export function bashScript(flags: readonly Flag[]): string[] {
  return [
    '_tsfind() {',
    '  local word=$2 flag=$3 offer=(-d)',
    '  # bash cuts --flag=value at the sign.',
    '  [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}',
    '  [[ $word == = ]] && word=',
    '  [[ $flag =~ ^-[[:alnum:]]{2,}$ ]] && flag=-${flag: -1}',
    `  [[ $word == -* ]] && offer=(-W '${flags.flatMap(spellingsOf).join(' ')}')`,
    '  case $flag in',
    ...flags.flatMap(caseFor),
    '  esac',
    '  [[ ${offer[0]} == -[fd] ]] && compopt -o filenames 2>/dev/null',
    "  local IFS=$' \\t\\n' match",
    '  COMPREPLY=()',
    '  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen "${offer[@]}" -- "$word")',
    '}',
    'complete -F _tsfind tsfind',
  ];
}
