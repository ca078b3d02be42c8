// Completion scripts for four shells, generated from the flag table.

import { quoted } from '../system/escaping';
import { COMMAND, type Flag, spellingsOf } from './flags/flag';
import { FLAGS } from './flags/table';
import type { Shell } from './query';

/** What a shell should offer as a flag's value. `text` is a value for which it has nothing. */
export type Offer = 'choices' | 'files' | 'directories' | 'commands' | 'text';

const OFFERS: Record<string, Offer> = {
  FILE: 'files',
  PATH: 'files',
  DIR: 'directories',
  [COMMAND]: 'commands',
};

function offerFor({ value, choices }: Flag): Offer | undefined {
  return value === undefined ? undefined : choices ? 'choices' : (OFFERS[value] ?? 'text');
}

/** The first sentence of its help, since a menu has little room. */
function descriptionOf({ help }: Flag): string {
  return help.split(/[.;] /)[0];
}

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

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are bash's own variables
function bashScript(flags: readonly Flag[]): string[] {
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
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: as above

const ACTIONS: Record<Offer, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `:value:(${choices.join(' ')})`,
  files: () => ':file:_files',
  directories: () => ':directory:_files -/',
  commands: () => ':program:_command_names -e:*\\;::arguments:_default',
  text: ({ value = '' }) => `:${value.replaceAll(':', '\\:')}: `,
};

function specsFor(flag: Flag): string[] {
  const offer = offerFor(flag);
  const hint = descriptionOf(flag).replace(/[[\]:\\]/g, '\\$&');
  return spellingsOf(flag).map((spelling) => {
    const joint = offer ? (spelling.startsWith('--') ? '=' : '+') : '';
    return `  ${quoted(`*${spelling}${joint}[${hint}]${offer ? ACTIONS[offer](flag) : ''}`)} \\`;
  });
}

function zshScript(flags: readonly Flag[]): string[] {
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

const ARGUMENTS: Record<Offer, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `-x -a '${choices.join(' ')}'`,
  files: () => '-r -F',
  directories: () => "-x -a '(__fish_complete_directories)'",
  commands: () => "-x -a '(__fish_complete_command)'",
  text: () => '-x',
};

function lineFor(flag: Flag): string {
  const offer = offerFor(flag);
  const names = spellingsOf(flag).map((spelling) =>
    spelling.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l ')),
  );
  const hint = `-d '${descriptionOf(flag).replace(/['\\]/g, '\\$&')}'`;
  return ['complete -c tsfind', ...names, ...(offer ? [ARGUMENTS[offer](flag)] : []), hint].join(
    ' ',
  );
}

function fishScript(flags: readonly Flag[]): string[] {
  return ["complete -c tsfind -f -a '(__fish_complete_directories)'", ...flags.map(lineFor)];
}

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function rowsFor(flag: Flag): string[] {
  const choices = (flag.choices ?? []).map(literal).join(', ');
  return spellingsOf(flag).map(
    (name) =>
      `    @{ Name = ${literal(name)}; Hint = ${literal(descriptionOf(flag))}; Choices = @(${choices}) }`,
  );
}

function powershellScript(flags: readonly Flag[]): string[] {
  return [
    'Register-ArgumentCompleter -Native -CommandName tsfind -ScriptBlock {',
    '  param($word, $command, $cursor)',
    '  $flags = @(',
    ...flags.flatMap(rowsFor),
    '  )',
    '  $before = $command.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | Select-Object -Last 1',
    '  $flag = $flags | Where-Object { $_.Name -ceq $before.Extent.Text }',
    '  # Where this gives nothing, PowerShell offers paths.',
    '  if ($flag.Choices) {',
    '    $flag.Choices | Where-Object { $_.StartsWith($word) }',
    "  } elseif ($word.StartsWith('-')) {",
    '    $flags | Where-Object { $_.Name.StartsWith($word) } | ForEach-Object {',
    "      [System.Management.Automation.CompletionResult]::new($_.Name, $_.Name, 'ParameterName', $_.Hint)",
    '    }',
    '  }',
    '}',
  ];
}

const WRITERS = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
  powershell: powershellScript,
};

export function completionScript(shell: Shell): string {
  return `${WRITERS[shell](FLAGS).join('\n')}\n`;
}
