import { quoted } from '../exec/quoting';
import { COMMAND } from './flags/flag';
import { flagSpelled } from './flags/table';
import { adviceOnPair, adviceOnWord } from './habits';
import { UsageError } from './usage-error';

function refuse(words: string, advice: string | undefined): void {
  if (advice) throw new UsageError(`${words}: ${advice}`);
}

/** The flag that a word ends with, and the value joined to it: `-rd2` ends with `-d` and `2`. */
function lastFlagIn(word: string): { spelling: string; joined: string | undefined } {
  if (word.startsWith('--')) {
    const [, spelling, joined] = /^([^=]*)(?:=(.*))?$/s.exec(word) as string[];
    return { spelling, joined };
  }
  let end = 2;
  for (; end < word.length; end++) {
    const flag = flagSpelled(`-${word[end - 1]}`);
    if (!flag || flag.value) break;
  }
  return { spelling: `-${word[end - 1]}`, joined: word.slice(end) || undefined };
}

/** A command's words, from all that follows its flag. */
function commandIn(flag: string, rest: readonly string[]): readonly string[] {
  const end = rest.indexOf(';');
  if (end >= 0) return rest.slice(0, end);
  if (rest.includes('--dry-run'))
    refuse(
      flag,
      `--dry-run would go to the command, which would run; put it before ${flag}, or end the command with ';'`,
    );
  if (rest.at(-1) === '+' && rest.at(-2) === '{}')
    refuse(`${flag} ... {} +`, "for find's {} +, use --exec-batch CMD without it");
  return rest;
}

/**
 * A first reading of the command line, for what commander cannot do. It refuses other finders'
 * habits, joins a command's words into one value, and turns each bare root into `--in` so that roots
 * keep the order in which they were typed.
 */
export function prepareWords(typed: readonly string[]): string[] {
  const words: string[] = [];
  for (let position = 0; position < typed.length; position++) {
    const word = typed[position];
    if (word === '--') return words.concat(typed.slice(position + 1).map((root) => `--in=${root}`));
    if (word === '-' || !word.startsWith('-')) {
      refuse(word, adviceOnWord(word));
      words.push(`--in=${word}`);
      continue;
    }

    const { spelling, joined } = lastFlagIn(word);
    const flag = flagSpelled(spelling);
    refuse(word, adviceOnWord(word) ?? (flag ? undefined : adviceOnWord(spelling)));
    const next = joined ?? typed[position + 1];
    if (next !== undefined) refuse(`${spelling} ${quoted(next)}`, adviceOnPair(spelling, next));

    if (flag?.value && !word.startsWith('--') && joined?.startsWith('=')) {
      refuse(
        word,
        `the = would be part of the value; write ${spelling} ${quoted(joined.slice(1))} or ${spelling} ${quoted(joined)}`,
      );
    }

    if (flag?.value === COMMAND) {
      const first = joined === undefined ? [] : [joined];
      const command = commandIn(spelling, [...first, ...typed.slice(position + 1)]);
      words.push(
        word.startsWith('--') ? spelling : word.slice(0, word.length - (joined ?? '').length),
        command.join('\0'),
      );
      position += command.length - first.length + 1;
    } else {
      words.push(word);
      if (flag?.value && joined === undefined && next !== undefined) words.push(typed[++position]);
    }
  }
  return words;
}
