import { Command, CommanderError, Option } from 'commander';
import { quoted } from '../exec/quoting';
import type { Flag, Use } from './flags/flag';
import { FLAGS, flagSpelled } from './flags/table';
import { Query } from './query';
import { blaming, UsageError } from './usage-error';
import { prepareWords } from './words';

function toOption({ short, long, value }: Flag): Option {
  return new Option([short && `${short},`, long, value && '<value>'].filter(Boolean).join(' '));
}

/** Telling commander of all flags takes milliseconds, and it needs them only to correct a wrong one. */
function flagsFor(words: readonly string[]): readonly Flag[] {
  const spellings = words.flatMap((word) => {
    if (word.startsWith('--')) return word.split('=', 1);
    return word.startsWith('-') ? [...word.slice(1)].map((letter) => `-${letter}`) : [];
  });
  const flags = spellings.map(flagSpelled);
  return flags.every((flag) => flag !== undefined) ? [...new Set(flags)] : FLAGS;
}

/** In the order typed, which commander's own result does not keep. */
function readUses(words: string[]): Use[] {
  const uses: Use[] = [];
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

function refuseConflicts(uses: readonly Use[]): void {
  const useOf = (names: readonly string[]): Use | undefined =>
    uses.find(({ flag }) => names.includes(flag.long));
  const mode = uses.find(({ flag }) => flag.isMode);
  for (const use of uses) {
    const { flag, words } = use;
    const isSecondMode = flag.isMode && use !== mode && (flag !== mode?.flag || flag.value);
    const other = isSecondMode ? mode : flag.conflicts && useOf(flag.conflicts);
    if (other) throw new UsageError(`${words} cannot be used with ${other.words}`);
    if (flag.requires && !useOf(flag.requires))
      throw new UsageError(`${words} needs ${flag.requires.join(' or ')}`);
  }
}

export function parseQuery(typed: readonly string[]): Query {
  const uses = readUses(prepareWords(typed));
  refuseConflicts(uses);
  const query = new Query();
  const apply = (use: Use): void => blaming(use.words, () => use.flag.apply?.(query, use));
  for (const use of uses) if (use.flag.early) apply(use);
  for (const use of uses) {
    query.filters.expect(use);
    const filter = blaming(use.words, () => use.flag.filter?.(use.value));
    if (filter) query.filters.add(use, filter);
    else if (!use.flag.early) apply(use);
  }
  return query;
}
