import { availableParallelism } from 'node:os';
import { OptionError } from '../core/errors';
import { hasStrayBytes } from '../core/text';
import { Command } from '../exec/command';
import { Jobs } from '../exec/jobs';
import { nativeLauncher } from '../exec/native-launcher';
import { portableLauncher } from '../exec/portable-launcher';
import { commandLine } from '../exec/quoting';
import { BatchRunner, EachRunner, type Executor } from '../exec/runners';
import { mostCommandsAtOnce } from '../exec/system-limits';
import type { Addon } from '../native/addon';
import { addonOf } from '../read/engine';
import type { Ending, Setting } from './endings';
import { say } from './messages';
import { isPipe, isTerminal, STDOUT } from './terminal';

function dryRun({ query, output }: Setting): Executor {
  const forTerminal = isTerminal(STDOUT);
  const executor = {
    failures: 0,
    start: (words: readonly string[]) =>
      output.write(commandLine(words, forTerminal) + query.terminator),
    complain(message: string): void {
      output.flush();
      say(message);
      executor.failures++;
    },
  };
  return executor;
}

function realRun({ options }: Setting, addon: Addon | undefined, takesMany: boolean): Executor {
  const sharesInput = takesMany || options.workers === 1;
  // These two orders are asked for so that one command has ended before the next begins.
  const isSerial = sharesInput || options.childrenFirst === true || options.reverse === true;
  return new Jobs({
    launch: addon ? nativeLauncher(addon) : portableLauncher,
    concurrency: isSerial
      ? 1
      : Math.min(options.workers ?? availableParallelism(), mostCommandsAtOnce()),
    sharesInput,
    sharesOutput: isSerial,
    // Node cannot ask, so there a pipe is taken to be the one that broke.
    readerHasLeft: () => addon?.readerHasLeft() ?? isPipe(STDOUT),
  });
}

/** The command's words come joined by NULs. */
export function exec(words: string, takesMany: boolean): Ending {
  const command = new Command(words.split('\0'), takesMany);
  return {
    name: takesMany ? 'exec-batch' : 'exec',
    runsCommands: true,
    needs: (_, clock) => ({ resultFields: command.fields(clock) }),
    create(setting) {
      const { query, options, clock } = setting;
      const addon = addonOf(options.engine);
      const executor = query.dryRun ? dryRun(setting) : realRun(setting, addon, takesMany);
      const canPass = (word: string): boolean => addon !== undefined || !hasStrayBytes(word);
      if (!words.split('\0').every(canPass))
        throw new OptionError('the portable engine cannot pass a word that is not UTF-8');
      const runner = { command, clock, executor, canPass };
      return takesMany ? new BatchRunner(runner, query.batchSize) : new EachRunner(runner);
    },
  };
}
