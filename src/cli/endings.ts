// What can become of the results. A flag chooses one of these; the default is `paths`.
import { availableParallelism } from 'node:os';
import type { Clock } from '../core/clock';
import { OptionError } from '../core/errors';
import { hasStrayBytes } from '../core/text';
import { Command } from '../exec/command';
import { Jobs } from '../exec/jobs';
import { nativeLauncher } from '../exec/native-launcher';
import { portableLauncher } from '../exec/portable-launcher';
import { commandLine } from '../exec/quoting';
import { BatchRunner, EachRunner, type Executor } from '../exec/runners';
import { mostCommandsAtOnce } from '../exec/system-limits';
import { type Addon, loadAddon } from '../native/addon';
import type { SearchOptions } from '../options';
import { sortKey } from '../order/keys';
import { type Consumer, countPrinter, recordPrinter } from '../print/consumer';
import { asJson, JSON_FIELDS } from '../print/json';
import { longFields, longLine } from '../print/long';
import type { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import type { Style } from '../print/style';
import { Template } from '../print/template';
import { ASCII_LINES, TreePrinter, UNICODE_LINES } from '../print/tree-printer';
import { defaultEngine } from '../read/engine';
import { say } from './messages';
import type { Query } from './query';
import { isPipe, isTerminal, STDOUT, takesUnicode } from './terminal';

export interface Setting {
  readonly query: Query;
  readonly options: SearchOptions;
  readonly clock: Clock;
  readonly output: Output;
  readonly style: Style;
}

export interface Ending {
  readonly name: string;
  /** What it changes in the search, such as the metadata that results must bring. */
  needs?(options: SearchOptions, clock: Clock): SearchOptions;
  create(setting: Setting): Consumer;
  /** Whether other programs write to our streams meanwhile. */
  readonly runsCommands?: true;
}

export const paths: Ending = {
  name: 'paths',
  create: ({ query: { terminator }, output, style }) =>
    style.isRaw
      ? new RawPrinter(output, terminator)
      : recordPrinter(output, terminator, (listing, index) => style.path(listing, index)),
};

export const long: Ending = {
  name: 'long',
  needs: (_, clock) => ({ resultFields: longFields(clock), resultTargets: true }),
  create: ({ query, output, style, clock }) =>
    recordPrinter(output, query.terminator, longLine(style, clock)),
};

export const json: Ending = {
  name: 'json',
  needs: () => ({ resultFields: JSON_FIELDS, resultTargets: true }),
  create: ({ query, output }) => recordPrinter(output, query.terminator, asJson),
};

export const tree: Ending = {
  name: 'tree',
  needs: () => ({ resultTargets: true }),
  create({ query, options, output, style }) {
    const lines = takesUnicode() ? UNICODE_LINES : ASCII_LINES;
    return new TreePrinter(
      output,
      query.terminator,
      style,
      lines,
      !options.unsorted && !sortKey(options.sort),
    );
  },
};

export const count: Ending = {
  name: 'count',
  create: ({ query, output }) => countPrinter(output, query.terminator),
};

export const quiet: Ending = {
  name: 'quiet',
  // Any match will do, so none need wait for a sort over all of them.
  needs: ({ sort, limit = 1 }) => ({
    sort: sortKey(sort) ? 'path' : sort,
    reverse: false,
    limit: Math.min(limit, 1),
  }),
  create: () => ({ take: () => {} }),
};

export function format(text: string): Ending {
  const template = Template.ofFormat(text);
  return {
    name: 'format',
    needs: (_, clock) => ({ resultFields: template.fields(clock) }),
    create: ({ query, output, style, clock }) =>
      recordPrinter(output, query.terminator, (listing, index) =>
        template.fill(listing, index, clock, style.text),
      ),
  };
}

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

function realRun({ options }: Setting, isNative: boolean, takesMany: boolean): Executor {
  const sharesInput = takesMany || options.workers === 1;
  // These two orders are asked for so that one command has ended before the next begins.
  const isSerial = sharesInput || options.childrenFirst === true || options.reverse === true;
  return new Jobs({
    launch: isNative ? nativeLauncher(loadAddon() as Addon) : portableLauncher,
    concurrency: isSerial
      ? 1
      : Math.min(options.workers ?? availableParallelism(), mostCommandsAtOnce()),
    sharesInput,
    sharesOutput: isSerial,
    writesToPipe: isPipe(STDOUT),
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
      const isNative = (options.engine ?? defaultEngine()) === 'native';
      const executor = query.dryRun ? dryRun(setting) : realRun(setting, isNative, takesMany);
      const canPass = (word: string): boolean => isNative || !hasStrayBytes(word);
      if (!words.split('\0').every(canPass))
        throw new OptionError('the portable engine cannot pass a word that is not UTF-8');
      const runner = { command, clock, executor, canPass };
      return takesMany ? new BatchRunner(runner, query.batchSize) : new EachRunner(runner);
    },
  };
}
