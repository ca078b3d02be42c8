// The flags that run commands: the output mode of --exec and --exec-batch, and the filter --test.

import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { Children } from '../exec/children';
import { CommandTemplate } from '../exec/command';
import { inMatchDirectory, type Placer } from '../exec/directories';
import { inheritedDescriptors } from '../exec/inherited';
import { Jobs } from '../exec/jobs';
import type { Command, Streams } from '../exec/launcher';
import { maxConcurrentCommands, passableBySpawn } from '../exec/limits';
import { nativeLauncher } from '../exec/native-launcher';
import { launcherWithoutAddon, NameGuard } from '../exec/platform';
import { BatchRunner, EachRunner, type Executor } from '../exec/runners';
import { commandFilter, TEST_STREAMS } from '../exec/test-filter';
import type { Filter } from '../filter/filter';
import type { Addon } from '../native/addon';
import { addonForCommands } from '../read/engine';
import { needsGuard } from '../remove/context';
import { commandLine, printable } from '../system/escaping';
import { DASH_GUARD } from '../system/paths';
import { addCleanUp } from '../system/signals';
import { Confirmation } from './confirm';
import { whatStays } from './messages';
import type { OutputContext, OutputMode } from './output-modes';
import { isPipe, isTerminal, STDOUT } from './terminal';

const MAX_CHECKS_AT_ONCE = 256;

const inWorkingDirectory: Placer = (words) => ({ words });

/**
 * Returns the object that starts child processes. The children inherit the same descriptors as they
 * would from `find -exec`, and are stopped when tsfind ends.
 */
function childrenOf(addon: Addon | undefined, streams: Omit<Streams, 'inherited'>): Children {
  const inherited = addon ? inheritedDescriptors() : passableBySpawn(inheritedDescriptors());
  const launch = addon ? nativeLauncher(addon) : launcherWithoutAddon();
  const children = new Children(launch, { ...streams, inherited });
  addCleanUp({ run: () => children.stop() });
  return children;
}

/** Formats a command as the equivalent shell command line. */
function shellLine({ words, directory }: Command, forTerminal: boolean): string {
  const line = commandLine(words, forTerminal);
  if (directory === undefined) return line;
  // A leading `./` keeps cd from searching CDPATH.
  const isPlain = isAbsolute(directory) || /^\.\.?(?:\/|$)/.test(directory);
  return `(${commandLine(['cd', isPlain ? directory : DASH_GUARD + directory], forTerminal)} && ${line})`;
}

function dryRunExecutor({ flags, output, report }: OutputContext): Executor {
  const forTerminal = isTerminal(STDOUT);
  const executor = {
    failures: 0,
    start(commands: readonly Command[]): void {
      const lines = commands.map((command) => shellLine(command, forTerminal));
      // When acting on duplicates, add a note that names the originals that are kept. The note is a
      // shell comment, so that the line can still be pasted into a shell.
      const note = forTerminal ? printable(whatStays(commands[0].originals)) : '';
      output.write(lines.join(' && ') + (note && ` #${note}`) + flags.terminator);
    },
    reportError(message: string): void {
      report(message);
      executor.failures++;
    },
  };
  return executor;
}

/**
 * Asks before each command, after the previous command has ended. Answering no skips the remaining
 * commands for that match.
 */
function confirming(jobs: Jobs): Executor {
  const confirmation = new Confirmation();
  return {
    get failures() {
      return jobs.failures;
    },
    get hasQuit() {
      return confirmation.hasQuit;
    },
    async start(commands, isFatal) {
      await jobs.idle();
      const { failures } = jobs;
      for (const command of commands) {
        if (
          jobs.failures > failures ||
          !confirmation.allows(`run ${shellLine(command, true)}${whatStays(command.originals)}`)
        )
          return;
        await jobs.start([command], isFatal);
        await jobs.idle();
      }
    },
    reportError: (message) => jobs.reportError(message),
    idle: () => jobs.idle(),
  };
}

function jobExecutor(
  { flags, search: { options } }: OutputContext,
  addon: Addon | undefined,
  isBatch: boolean,
): Executor {
  const sharesInput = isBatch || options.workers === 1 || flags.confirm;
  // Run commands one at a time under --children-first and --reverse, since users choose those
  // orders to sequence the commands.
  const isSerial = sharesInput || options.childrenFirst === true || options.reverse === true;
  const jobs = new Jobs({
    children: childrenOf(addon, { sharesInput, output: isSerial ? 'shared' : 'captured' }),
    concurrency: isSerial
      ? 1
      : Math.min(options.workers ?? availableParallelism(), maxConcurrentCommands()),
    // Called after a command has died of SIGPIPE. Returns whether the program that reads tsfind's
    // stdout has closed the pipe. Only the native addon can check that. Without the addon, guess
    // yes whenever stdout is a pipe.
    readerHasLeft: () => isSerial && (addon?.readerHasLeft() ?? isPipe(STDOUT)),
  });
  return flags.confirm ? confirming(jobs) : jobs;
}

/**
 * The output mode of --exec and --exec-batch. Each of `commands` has its arguments joined by NULs.
 * With `isBatch`, there must be exactly one command.
 */
export function exec(
  commands: readonly string[],
  isBatch: boolean,
  hasOriginals: boolean,
): OutputMode {
  const parse = (runsInDirectory: boolean): CommandTemplate[] =>
    commands.map(
      (words) => new CommandTemplate(words.split('\0'), isBatch, runsInDirectory, hasOriginals),
    );
  const checked = parse(false);
  return {
    name: isBatch ? 'exec-batch' : 'exec',
    runsCommands: true,
    worksInBackground: true,
    create(context) {
      const { flags, search, timeField } = context;
      const addon = addonForCommands(search.options.engine);
      const templates = flags.execDir ? parse(true) : checked;
      const runner = {
        templates,
        guards: templates.map((template) => new NameGuard(template, timeField, addon)),
        timeField,
        executor: flags.dryRun ? dryRunExecutor(context) : jobExecutor(context, addon, isBatch),
        place: flags.execDir ? inMatchDirectory() : inWorkingDirectory,
      };
      const consumer = isBatch ? new BatchRunner(runner, flags.batchSize) : new EachRunner(runner);
      if (!needsGuard(search)) return consumer;
      const checksAtOnce = isBatch ? Math.min(flags.batchSize, MAX_CHECKS_AT_ONCE) : 1;
      const { CommandGuard } =
        require('../remove/command-guard') as typeof import('../remove/command-guard');
      return new CommandGuard(search, consumer, { ...context, checksAtOnce });
    },
  };
}

export function testFilter(words: string): Filter {
  return commandFilter(words.split('\0'), ({ engine }) => {
    const addon = addonForCommands(engine);
    return { addon, children: childrenOf(addon, TEST_STREAMS) };
  });
}
