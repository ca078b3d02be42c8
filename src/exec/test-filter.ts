// The filter that runs a command for each entry.
import { availableParallelism } from 'node:os';
import {
  Cost,
  Filter,
  type FilterOptions,
  type LatePredicate,
  type Verdict,
} from '../filter/filter';
import type { Block } from '../model/block';
import { ScanError } from '../model/errors';
import type { List } from '../model/validation';
import type { Addon } from '../native/addon';
import { OptionError } from '../system/errors';
import { commandLine } from '../system/escaping';
import { fromByteString } from '../system/text';
import { Children } from './children';
import { CommandTemplate } from './command';
import { type Capture, LaunchError } from './launcher';
import { maxConcurrentCommands } from './limits';
import { launcherWithoutAddon, NameGuard } from './platform';

/** @internal */
export const TEST_STREAMS = { sharesInput: false, output: 'discarded' } as const;

const NO_CAPTURE: Capture = { write() {}, async drain() {} };

/**
 * Returns the objects through which one search starts its commands. `addon` is set only if the
 * native addon starts the commands.
 */
type Host = (options: FilterOptions) => { children: Children; addon?: Addon | undefined };

function runError(block: Block, index: number, code: string, reason: string): ScanError {
  const details = { path: block.path(index), depth: block.depth(index), code, reason };
  return new ScanError({ ...details, operation: 'run' });
}

/** @internal */
export function commandFilter(words: readonly string[], host: Host): Filter {
  const template = new CommandTemplate(words, false);
  const bind = (options: FilterOptions): LatePredicate => {
    const { timeField = 'modified', workers = availableParallelism(), base } = options;
    const { children, addon } = host(options);
    const guard = new NameGuard(template, timeField, addon);

    async function check(block: Block, index: number): Promise<Verdict> {
      const directory = base ? fromByteString(base) : undefined;
      const command = { words: template.wordsFor(block, index, timeField), directory };
      const refusal = guard.refusal(command, block, index);
      if (refusal) return runError(block, index, 'EINVAL', refusal);
      try {
        const status = await (await children.start(command, NO_CAPTURE)).ended;
        if (typeof status === 'number') return status === 0;
        return runError(block, index, status, `${command.words[0]} was ended by ${status}`);
      } catch (error) {
        // A program that cannot be run at all ends the search, as it does under --exec.
        if (!(error instanceof LaunchError) || (error.isProgramsFault && template.hasFixedProgram))
          throw error;
        return runError(block, index, error.code, error.message);
      }
    }
    const concurrency = Math.min(workers, maxConcurrentCommands());
    return { dependsOn: 'otherEntries', check, concurrency, fields: template.fields(timeField) };
  };
  const name = `test(${commandLine(words, false)})`;
  return new Filter(name, { kind: 'late', cost: Cost.custom, bind });
}

/**
 * Matches entries for which a command exits with 0. The words may contain the placeholders of
 * `--exec`. If they contain no placeholder, the path is added as the last argument.
 */
export function test(...words: List<string>): Filter {
  const all = words.flat();
  if (all.some((word) => typeof word !== 'string' || word.includes('\0')))
    throw new OptionError('expected the words of a command');
  // Start the commands without the native addon, because the addon's launcher installs a SIGCHLD
  // handler. A library must leave signals to the program that loaded it.
  return commandFilter(all, () => ({
    children: new Children(launcherWithoutAddon(), { ...TEST_STREAMS, inherited: [] }),
  }));
}
