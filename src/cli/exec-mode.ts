import { availableParallelism } from 'node:os';
import { CommandTemplate } from '../exec/command';
import { Jobs } from '../exec/jobs';
import { portableLauncher } from '../exec/launcher';
import { maxConcurrentCommands } from '../exec/limits';
import { nativeLauncher } from '../exec/native-launcher';
import { BatchRunner, EachRunner, type Executor } from '../exec/runners';
import type { Addon } from '../native/addon';
import { addonOf } from '../read/engine';
import { OptionError } from '../system/errors';
import { commandLine } from '../system/escaping';
import { hasInvalidBytes } from '../system/text';
import { printMessage } from './messages';
import type { OutputContext, OutputMode } from './output-modes';
import { isPipe, isTerminal, STDOUT } from './terminal';

function dryRun({ flags, output }: OutputContext): Executor {
  const forTerminal = isTerminal(STDOUT);
  const executor = {
    failures: 0,
    start: (words: readonly string[]) =>
      output.write(commandLine(words, forTerminal) + flags.terminator),
    reportError(message: string): void {
      output.flush();
      printMessage(message);
      executor.failures++;
    },
  };
  return executor;
}

function realRun(
  { options }: OutputContext,
  addon: Addon | undefined,
  takesMany: boolean,
): Executor {
  const sharesInput = takesMany || options.workers === 1;
  // These two orders are asked for so that one command has ended before the next begins.
  const isSerial = sharesInput || options.childrenFirst === true || options.reverse === true;
  return new Jobs({
    launch: addon ? nativeLauncher(addon) : portableLauncher,
    concurrency: isSerial
      ? 1
      : Math.min(options.workers ?? availableParallelism(), maxConcurrentCommands()),
    sharesInput,
    sharesOutput: isSerial,
    // Node cannot ask, so there a pipe is taken to be the one that broke.
    readerHasLeft: () => addon?.readerHasLeft() ?? isPipe(STDOUT),
  });
}

/** The command's words come joined by NULs. */
export function exec(words: string, takesMany: boolean): OutputMode {
  const command = new CommandTemplate(words.split('\0'), takesMany);
  return {
    name: takesMany ? 'exec-batch' : 'exec',
    runsCommands: true,
    needs: (_, timeField) => ({ resultFields: command.fields(timeField) }),
    create(context) {
      const { flags, options, timeField } = context;
      const addon = addonOf(options.engine);
      const executor = flags.dryRun ? dryRun(context) : realRun(context, addon, takesMany);
      const canPass = (word: string): boolean => addon !== undefined || !hasInvalidBytes(word);
      if (!words.split('\0').every(canPass))
        throw new OptionError('the portable engine cannot pass a word that is not UTF-8');
      const runner = { command, timeField, executor, canPass };
      return takesMany ? new BatchRunner(runner, flags.batchSize) : new EachRunner(runner);
    },
  };
}
