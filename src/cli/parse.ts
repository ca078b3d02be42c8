// Turns the command's arguments into a Query, using the flag table in flags/.

import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { quoted } from '../system/escaping';
import { decode, wellFormed } from '../system/text';
import { Expression } from './expression';
import { ACTION_FLAGS, REMOVAL_FLAGS } from './flags/actions';
import { COMMAND, type Flag, type FlagUse, isOption } from './flags/flag';
import { FLAGS, findFlag } from './flags/table';
import { hintForPair, hintForWord, isReadAsShortFlags } from './hints';
import { Query } from './query';
import { UsageError, withFlagContext } from './status';

function rejectIfHint(words: string, hint: string | undefined): void {
  if (hint) throw new UsageError(`${words}: ${hint}`);
}

/**
 * Rejects an argument that belongs to find or fd, with `hint` as the advice. Does nothing without a
 * hint. The error also shows the equivalent tsfind command line if possible, or else may remind the
 * user that tsfind needs -r to descend.
 */
function rejectFindsWord(word: string, hint: string | undefined, args: readonly string[]): void {
  if (!hint) return;
  const line = (require('./find-line') as typeof import('./find-line')).rewrittenFindLine(args);
  const hasRoots = /^[^-!(]/.test(args[0]);
  const descends = args.some((each) => /^(?:-[a-zA-Z]?r[a-zA-Z]?|--recursive)$/.test(each));
  const reminder = hasRoots && !descends ? '; to descend as find and fd do, add -r' : '';
  throw new UsageError(
    `${word}: ${hint}${line && hasRoots ? `; for this line: ${line}` : reminder}`,
  );
}

function withoutAlias(word: string): string {
  if (!word.startsWith('-')) return word;
  const [spelling] = word.split('=', 1);
  const flag = FLAGS.find(({ aliases }) => aliases?.includes(spelling));
  return flag ? flag.long + word.slice(spelling.length) : word;
}

/** Returns the last flag in a word, and the value attached to that flag: `-rd2` gives `-d` and `2`. */
function lastFlagIn(word: string): { spelling: string; joined: string | undefined } {
  if (word.startsWith('--')) {
    const [, spelling, joined] = /^([^=]*)(?:=(.*))?$/s.exec(word) as string[];
    return { spelling, joined };
  }
  let end = 2;
  for (; end < word.length; end++) {
    const flag = findFlag(`-${word[end - 1]}`);
    if (!flag || flag.value) break;
  }
  return { spelling: `-${word[end - 1]}`, joined: word.slice(end) || undefined };
}

/**
 * Returns the words of the command that follows a flag such as --exec, up to a `;` or the end of
 * the arguments.
 */
function commandIn(flag: string, rest: readonly string[]): readonly string[] {
  const end = rest.indexOf(';');
  if (end >= 0) return rest.slice(0, end);
  // Without a `;`, all remaining arguments go to the command. Reject a --dry-run among them, since
  // it was probably meant for tsfind. After --test, reject --confirm and --delete too. --exec
  // allows those two flags, because scripts may rely on passing them to the command.
  const safeguards = flag === '--test' ? ['--dry-run', '--confirm', '--delete'] : ['--dry-run'];
  const swallowed = rest.find((word) => safeguards.includes(word));
  if (swallowed)
    rejectIfHint(
      flag,
      `${swallowed} would go to the command, which would run; put it before ${flag}, or end the command with ';'`,
    );
  if (rest.at(-1) === '+' && rest.at(-2) === '{}')
    rejectIfHint(`${flag} ... {} +`, "for find's {} +, use --exec-batch CMD without it");
  return rest;
}

/**
 * A first pass over the command line, for the work that the commander package cannot do:
 * - Reject the flags of find and fd, with a hint.
 * - Join the words of a command, such as those after -x, into one value.
 * - Turn each bare root into `--in`, so that roots keep the order in which they were typed.
 * - Prefix each parenthesis with two dashes, so that it parses as a flag.
 */
function prepareWords(args: readonly string[], { warnings, flagsAsValues }: Query): string[] {
  const words: string[] = [];
  for (let position = 0; position < args.length; position++) {
    const word = withoutAlias(args[position]);
    if (word === '--') return words.concat(args.slice(position + 1).map((root) => `--in=${root}`));
    if (word === '-' || !word.startsWith('-')) {
      rejectFindsWord(word, hintForWord(word), args);
      words.push(findFlag(word) ? `--${word}` : `--in=${word}`);
      continue;
    }

    const { spelling, joined } = lastFlagIn(word);
    const flag = findFlag(spelling);
    const hint = hintForWord(word, args[position + 1]);
    rejectFindsWord(word, hint ?? (flag ? undefined : hintForWord(spelling)), args);
    const next = joined ?? args[position + 1];
    if (isReadAsShortFlags(word))
      warnings.push(`${word}: with one dash, this ends in ${spelling} ${quoted(next ?? '')}`);
    if (next !== undefined)
      rejectIfHint(`${spelling} ${quoted(next)}`, hintForPair(spelling, next));

    if (flag?.value && !word.startsWith('--') && joined?.startsWith('=')) {
      rejectIfHint(
        word,
        `the = would be part of the value; write ${spelling} ${quoted(joined.slice(1))} or ${spelling} ${quoted(joined)}`,
      );
    }

    if (flag?.value && joined === undefined && next?.startsWith('-'))
      flagsAsValues.push({ flag: flag.long, value: next });

    if (flag?.value === COMMAND) {
      const first = joined === undefined ? [] : [joined];
      const command = commandIn(spelling, [...first, ...args.slice(position + 1)]);
      if (command.at(-1) === '--confirm' && args.at(-1) === '--confirm')
        warnings.push(`--confirm goes to the command; to be asked, put it before ${spelling}`);
      words.push(
        word.startsWith('--') ? spelling : word.slice(0, word.length - (joined ?? '').length),
        command.join('\0'),
      );
      position += command.length - first.length + 1;
    } else {
      words.push(word);
      if (flag?.value && joined === undefined && next !== undefined) words.push(args[++position]);
    }
  }
  return words;
}

function toOption(flag: Flag): Option {
  const { short, long, value } = flag;
  if (!isOption(flag)) return new Option(`--${long}`).hideHelp();
  return new Option([short && `${short},`, long, value && '<value>'].filter(Boolean).join(' '));
}

/**
 * Returns only the flags that the words use, since registering every flag with commander takes
 * milliseconds. If a flag is unknown, returns all flags so that commander can suggest a correction.
 */
function flagsFor(words: readonly string[]): readonly Flag[] {
  const spellings = words.flatMap((word) => {
    if (word.startsWith('--')) return word.replace(/^--(?=[()]$)/, '').split('=', 1);
    return word.startsWith('-') ? [...word.slice(1)].map((letter) => `-${letter}`) : [];
  });
  const flags = spellings.map(findFlag);
  return flags.every((flag) => flag !== undefined) ? [...new Set(flags)] : FLAGS;
}

/**
 * Parses the flags and returns them in the order typed, which the commander package's result does
 * not keep.
 */
function readUses(words: string[]): FlagUse[] {
  const uses: FlagUse[] = [];
  const program = new Command()
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const flag of flagsFor(words)) {
    const option = toOption(flag);
    program.addOption(option).on(`option:${option.name()}`, (value = '') => {
      uses.push({
        flag,
        value,
        words: flag.value ? `${flag.long} ${value.split('\0').map(quoted).join(' ')}` : flag.long,
      });
    });
  }

  try {
    program.parse(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new UsageError(error.message.replace(/^error: /, '').replace('\n(Did', ' (did'));
  }
  return uses;
}

function checkConflicts(uses: readonly FlagUse[]): void {
  const useOf = (names: readonly string[]): FlagUse | undefined =>
    uses.find(({ flag }) => names.includes(flag.long));
  const mode = uses.find(({ flag }) => flag.isMode);
  for (const use of uses) {
    const { flag, words } = use;
    const isSecondMode =
      flag.isMode &&
      use !== mode &&
      flag.combinesWith !== mode?.flag.long &&
      (flag !== mode?.flag || (flag.value && !flag.repeats));
    const { conflicts, onlyWith } = flag;
    const stranger =
      onlyWith && uses.find((each) => each.flag !== flag && !onlyWith.includes(each.flag.long));
    const other = isSecondMode ? mode : (stranger ?? (conflicts && useOf(conflicts)));
    const hint = other && flag.conflictHints?.[other.flag.long];
    if (other)
      throw new UsageError(`${words} cannot be used with ${other.words}${hint ? `; ${hint}` : ''}`);
    if (flag.requires && !useOf(flag.requires))
      throw new UsageError(`${words} needs ${flag.requires.join(' or ')}`);
  }
}

/**
 * Rejects a flag that has taken --dry-run or --confirm as its value. For example,
 * `--name $X --dry-run` does that if the shell variable X is empty.
 */
function checkSwallowedSafeguards({ flagsAsValues }: Query): void {
  for (const { flag, value } of flagsAsValues) {
    // --move-to and --keep reject any value that starts with a dash, unless it is attached with
    // `=`. This breaks no script, because no earlier release accepted such a value for these flags.
    const takesFolder = flag === '--move-to' || flag === '--keep';
    if (value !== '--dry-run' && value !== '--confirm' && !takesFolder) continue;
    throw new UsageError(
      `${flag} would take ${value} as its value; is a variable empty? If you mean it, write ${flag}=${value}`,
    );
  }
}

/**
 * With --delete or --move-to, rejects a command line such as `--name A -a --name B`. In find, `-a`
 * means "and". In tsfind, `-a` means --absolute and the two --name flags are ORed, so tsfind would
 * remove more than the user meant.
 */
function checkFindsAnd(uses: readonly FlagUse[]): void {
  const partsFamily = uses.some(({ flag }, at) => {
    const family = uses[at - 1]?.flag.family;
    return flag.short === '-a' && family !== undefined && family === uses[at + 1]?.flag.family;
  });
  if (partsFamily && uses.some(({ flag }) => REMOVAL_FLAGS.includes(flag.long)))
    throw new UsageError("-a is --absolute here; for find's -a, use --and");
}

/**
 * Returns the command's arguments, restoring any bytes that Node replaced because they are not
 * UTF-8.
 */
export function exactArguments(): string[] {
  const decoded = process.argv.slice(2);
  if (process.platform !== 'linux' || !decoded.some((word) => word.includes('\ufffd')))
    return decoded;
  try {
    const all = decode(readFileSync('/proc/self/cmdline')).split('\0');
    const exact = all.slice(-decoded.length - 1, -1);
    return decoded.every((word, at) => word === wellFormed(exact[at] ?? '')) ? exact : decoded;
  } catch {
    return decoded; // Without /proc, the exact bytes are not available.
  }
}

export function parseQuery(args: readonly string[]): Query {
  const query = new Query();
  const uses = readUses(prepareWords(args, query));
  query.uses = uses;
  query.hasAction = uses.some(({ flag }) => ACTION_FLAGS.includes(flag.long));
  if (query.hasAction) checkSwallowedSafeguards(query);
  checkConflicts(uses);
  if (args.includes('-a')) checkFindsAnd(uses);
  const apply = (use: FlagUse): void =>
    withFlagContext(use.words, () => use.flag.apply?.(query, use));
  for (const use of uses) if (use.flag.early) apply(use);
  const expression = new Expression();
  for (const use of uses) {
    const { flag, words, value } = use;
    const role = !flag.filter ? 'exclusion' : expression.isNegated ? 'negated' : 'filter';
    if (flag.check) query.patterns.push({ words, value, flag: flag.long, check: flag.check, role });
    expression.take(use);
    if (!flag.early) apply(use);
  }
  query.warnings.push(...expression.warnings);
  query.filter = () => expression.finish();
  return query;
}
