// Completion scripts for four shells, generated from the flag table.

import { quoted } from '../system/escaping';
import { COMMAND, type Flag, isOption, spellingsOf } from './flags/flag';
import { FLAGS } from './flags/table';
import type { Shell } from './query';

/** What a shell should offer when completing a flag's value. `text` means no suggestions. */
type ValueKind = 'choices' | 'files' | 'directories' | 'commands' | 'text';

const VALUE_KINDS: Record<string, ValueKind> = {
  FILE: 'files',
  PATH: 'files',
  DIR: 'directories',
  [COMMAND]: 'commands',
};

const BASH_COMPGEN: Record<ValueKind, string> = {
  choices: '-W',
  files: '-f',
  directories: '-d',
  commands: '-c',
  text: "-W ''",
};

const ZSH_ACTIONS: Record<ValueKind, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `:value:(${choices.join(' ')})`,
  files: () => ':file:_files',
  directories: () => ':directory:_files -/',
  commands: () => ':program:_command_names -e:*\\;::arguments:_default',
  text: ({ value = '' }) => `:${value.replaceAll(':', '\\:')}: `,
};

const FISH_ARGUMENTS: Record<ValueKind, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `-x -a '${choices.join(' ')}'`,
  files: () => '-r -F',
  directories: () => "-x -a '(__fish_complete_directories)'",
  commands: () => "-x -a '(__fish_complete_command)'",
  text: () => '-x',
};

const GENERATORS = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
  powershell: powershellScript,
};

function valueKindOf({ value, choices }: Flag): ValueKind | undefined {
  return value === undefined ? undefined : choices ? 'choices' : (VALUE_KINDS[value] ?? 'text');
}

/** The first sentence of a flag's help text, since a completion menu has little room. */
function descriptionOf({ help }: Flag): string {
  return help.split(/[.;] /)[0];
}

function bashCase(flag: Flag): string[] {
  const kind = valueKindOf(flag);
  const words = flag.choices ? ` '${flag.choices.join(' ')}'` : '';
  return kind
    ? [`    ${spellingsOf(flag).join('|')}) offer=(${BASH_COMPGEN[kind]}${words}) ;;`]
    : [];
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
    ...flags.flatMap(bashCase),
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

function zshSpecs(flag: Flag): string[] {
  const kind = valueKindOf(flag);
  const description = descriptionOf(flag).replace(/[[\]:\\]/g, '\\$&');
  return spellingsOf(flag).map((spelling) => {
    const separator = kind ? (spelling.startsWith('--') ? '=' : '+') : '';
    return `  ${quoted(`*${spelling}${separator}[${description}]${kind ? ZSH_ACTIONS[kind](flag) : ''}`)} \\`;
  });
}

function zshScript(flags: readonly Flag[]): string[] {
  return [
    '#compdef tsfind',
    '_tsfind() {',
    '  _arguments -s -S \\',
    ...flags.flatMap(zshSpecs).map((line) => `  ${line}`),
    "    '*:root:_files -/'",
    '}',
    '# It may have been found on $fpath, or sourced.',
    'if [[ $funcstack[1] == _tsfind ]]; then _tsfind "$@"; else compdef _tsfind tsfind; fi',
  ];
}

function fishLine(flag: Flag): string {
  const kind = valueKindOf(flag);
  const names = spellingsOf(flag).map((spelling) =>
    spelling.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l ')),
  );
  const description = `-d '${descriptionOf(flag).replace(/['\\]/g, '\\$&')}'`;
  return [
    'complete -c tsfind',
    ...names,
    ...(kind ? [FISH_ARGUMENTS[kind](flag)] : []),
    description,
  ].join(' ');
}

function fishScript(flags: readonly Flag[]): string[] {
  return ["complete -c tsfind -f -a '(__fish_complete_directories)'", ...flags.map(fishLine)];
}

function powershellQuote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function powershellRows(flag: Flag): string[] {
  const choices = (flag.choices ?? []).map(powershellQuote).join(', ');
  return spellingsOf(flag).map(
    (name) =>
      `    @{ Name = ${powershellQuote(name)}; Hint = ${powershellQuote(descriptionOf(flag))}; Choices = @(${choices}) }`,
  );
}

function powershellScript(flags: readonly Flag[]): string[] {
  return [
    'Register-ArgumentCompleter -Native -CommandName tsfind -ScriptBlock {',
    '  param($word, $command, $cursor)',
    '  $flags = @(',
    ...flags.flatMap(powershellRows),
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

export function completionScript(shell: Shell): string {
  return `${GENERATORS[shell](FLAGS.filter(isOption)).join('\n')}\n`;
}
