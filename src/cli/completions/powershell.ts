import { type Flag, spellingsOf } from '../flags/flag';
import { hintFor } from './offer';

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function rowsFor(flag: Flag): string[] {
  const choices = (flag.choices ?? []).map(literal).join(', ');
  return spellingsOf(flag).map(
    (name) =>
      `    @{ Name = ${literal(name)}; Hint = ${literal(hintFor(flag))}; Choices = @(${choices}) }`,
  );
}

export function powershellScript(flags: readonly Flag[]): string[] {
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
