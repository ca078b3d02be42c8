import { Command, CommanderError, Option } from 'commander';
import type { Flag, Use } from './flags/flag';
import { FLAGS } from './flags/table';
import { Query } from './query';
import { blaming, quoted, UsageError } from './usage-error';
import { prepareWords } from './words';

function toOption({ short, long, value }: Flag): Option {
  return new Option([short && `${short},`, long, value && `<${value}>`].filter(Boolean).join(' '));
}

/** In the order typed, which commander's own result does not keep. */
function readUses(words: string[]): Use[] {
  const uses: Use[] = [];
  const program = new Command()
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const flag of FLAGS) {
    const option = toOption(flag);
    program.addOption(option).on(`option:${option.name()}`, (value = '') => {
      uses.push({ flag, value, words: flag.value ? `${flag.long} ${quoted(value)}` : flag.long });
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
  for (const { flag, words } of uses) {
    const other = flag.conflicts && uses.find((use) => flag.conflicts?.includes(use.flag.long));
    if (other) throw new UsageError(`${words} cannot be used with ${other.words}`);
  }
}

export function parseQuery(typed: readonly string[]): Query {
  const uses = readUses(prepareWords(typed));
  refuseConflicts(uses);
  const query = new Query();
  for (const use of uses) blaming(use.words, () => use.flag.apply(query, use));
  return query;
}
