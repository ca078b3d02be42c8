// The output mode of --exec and --exec-batch.

import { availableParallelism } from 'node:os';
import { CommandTemplate } from '../exec/command';
import { inheritedDescriptors } from '../exec/inherited';
import { Jobs } from '../exec/jobs';
import { portableLauncher } from '../exec/launcher';
import { maxConcurrentCommands, passableBySpawn } from '../exec/limits';
import { nativeLauncher } from '../exec/native-launcher';
import { BatchRunner, EachRunner, type Executor } from '../exec/runners';
import { unixShellRules } from '../exec/unix-shells';
import type { Addon } from '../native/addon';
import { addonOf } from '../read/engine';
import { OptionError } from '../system/errors';
import { commandLine } from '../system/escaping';
import { hasInvalidBytes } from '../system/text';
import { printMessage } from './messages';
import type { OutputContext, OutputMode } from './output-modes';
import { isPipe, isTerminal, STDOUT } from './terminal';

function onWindows(): typeof import('../exec/windows') | undefined {
  // biome-ignore lint/plugin: exec/ is on a lower floor
  return process.platform === 'win32' ? require('../exec/windows') : undefined;
}

function dryRunExecutor({ flags, output }: OutputContext): Executor {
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

function jobExecutor(
  { options }: OutputContext,
  addon: Addon | undefined,
  isBatch: boolean,
): Executor {
  const sharesInput = isBatch || options.workers === 1;
  // A user chooses these two orders so that each command ends before the next begins.
  const isSerial = sharesInput || options.childrenFirst === true || options.reverse === true;
  return new Jobs({
    launch: addon ? nativeLauncher(addon) : (onWindows()?.windowsLauncher() ?? portableLauncher),
    concurrency: isSerial
      ? 1
      : Math.min(options.workers ?? availableParallelism(), maxConcurrentCommands()),
    sharesInput,
    sharesOutput: isSerial,
    inherited: addon ? inheritedDescriptors() : passableBySpawn(inheritedDescriptors()),
    // Without the addon there is no way to check, so a stdout that is a pipe is assumed broken.
    readerHasLeft: () => addon?.readerHasLeft() ?? isPipe(STDOUT),
  });
}

/** The command's words come joined by NULs. */
export function exec(words: string, isBatch: boolean): OutputMode {
  const command = new CommandTemplate(words.split('\0'), isBatch);
  return {
    name: isBatch ? 'exec-batch' : 'exec',
    runsCommands: true,
    searchOverrides: (_, timeField) => ({ resultFields: command.fields(timeField) }),
    create(context) {
      const { flags, options, timeField } = context;
      const addon = addonOf(options.engine);
      const executor = flags.dryRun
        ? dryRunExecutor(context)
        : jobExecutor(context, addon, isBatch);
      const canPass = (word: string): boolean => addon !== undefined || !hasInvalidBytes(word);
      if (!words.split('\0').every(canPass))
        throw new OptionError('the portable engine cannot pass a word that is not UTF-8');
      const shell = onWindows()?.windowsRules(command) ?? unixShellRules(command);
      const runner = { command, timeField, executor, canPass, shell };
      return isBatch ? new BatchRunner(runner, flags.batchSize) : new EachRunner(runner);
    },
  };
}
