// The output modes, which decide what is done with the results. The default is `paths`.
import type { TimeField } from '../model/metadata';
import type { Needs } from '../model/needs';
import { sortKey } from '../order/sort';
import { type Consumer, countPrinter, type Output, recordPrinter } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { asJson, JSON_FIELDS, LongColumns, longFields, longLine } from '../print/records';
import type { Style } from '../print/style';
import { StyledPrinter } from '../print/styled-printer';
import { addonOf } from '../read/engine';
import type { SearchOptions } from '../search/options';
import type { Search } from '../search/search';
import { usesUnicode } from './terminal';

/** The flags that an output mode reads. */
interface OutputFlags {
  readonly terminator: string;
  readonly dryRun: boolean;
  readonly batchSize: number;
  readonly execDir: boolean;
  readonly confirm: boolean;
}

export interface OutputContext {
  readonly flags: OutputFlags;
  readonly search: Search;
  readonly timeField: TimeField;
  readonly output: Output;
  readonly style: Style;
  /** Prints a message on stderr, after the output so far. */
  report(message: string): void;
  /** Prints a message as `report` does, unless --no-messages is given. */
  warn(message: string): void;
}

export interface OutputMode {
  readonly name: string;
  /** Returns the options of a cheaper search that gives this mode the same answer. */
  narrow?(options: SearchOptions): SearchOptions;
  create(context: OutputContext): Consumer;
  /** Whether this mode runs commands, which write to tsfind's stdout and stderr. */
  readonly runsCommands?: true;
  /** Whether this mode needs the event loop to run while the scan waits. */
  readonly worksInBackground?: true;
}

export function templates(): typeof import('../print/template') {
  return require('../print/template');
}

function treePrinters(): typeof import('../print/tree-printer') {
  return require('../print/tree-printer');
}

export function withNeeds(needs: Needs, consumer: Consumer): Consumer {
  return Object.assign(consumer, { needs });
}

export const paths: OutputMode = {
  name: 'paths',
  create: ({ flags: { terminator }, search, output, style }) =>
    withNeeds(
      { targetModes: style.needsTargetModes(false) },
      style.isRaw
        ? new RawPrinter(output, terminator, addonOf(search.options.engine))
        : new StyledPrinter(output, terminator, style),
    ),
};

export const long: OutputMode = {
  name: 'long',
  create: ({ flags, output, style, timeField }) =>
    withNeeds(
      {
        fields: longFields(timeField) | style.fields,
        targets: true,
        targetModes: style.needsTargetModes(true),
      },
      recordPrinter(output, flags.terminator, longLine(style, timeField)),
    ),
};

export const json: OutputMode = {
  name: 'json',
  create: ({ flags, output, style }) =>
    withNeeds(
      { fields: JSON_FIELDS, targets: true },
      recordPrinter(output, flags.terminator, (block, index) => asJson(block, index, style)),
    ),
};

export function tree(isLong: boolean): OutputMode {
  return {
    name: 'tree',
    create({ flags, search: { options }, output, style, timeField }) {
      const { ASCII_LINES, TreePrinter, UNICODE_LINES } = treePrinters();
      const lines = usesUnicode() ? UNICODE_LINES : ASCII_LINES;
      const isInTreeOrder = !options.unsorted && !sortKey(options.sort);
      const columns = isLong ? new LongColumns(style, timeField) : undefined;
      return withNeeds(
        {
          fields: isLong ? longFields(timeField) : 0,
          targets: true,
          targetModes: style.needsTargetModes(true),
        },
        new TreePrinter(output, flags.terminator, style, lines, isInTreeOrder, columns),
      );
    },
  };
}

export const count: OutputMode = {
  name: 'count',
  create: ({ flags, output }) => countPrinter(output, flags.terminator),
};

export const quiet: OutputMode = {
  name: 'quiet',
  // --quiet needs only one match, in any order, so drop any sort that would have to see every
  // result first.
  narrow: (options) => ({
    ...options,
    ...(sortKey(options.sort) && { sort: 'path', reverse: false }),
    limit: Math.min(options.limit ?? 1, 1),
  }),
  create: () => ({ take: () => {} }),
};

export function format(text: string, hasOriginals: boolean): OutputMode {
  const template = templates().Template.ofFormat(text, hasOriginals);
  return {
    name: 'format',
    create: ({ flags, output, style, timeField }) =>
      withNeeds(
        {
          fields: template.fields(timeField),
          targets: template.uses('{target}'),
          kinds: template.uses('{kind}'),
          mimeTypes: template.uses('{mime}'),
        },
        recordPrinter(output, flags.terminator, (block, index) =>
          template.fill(block, index, timeField, style.value),
        ),
      ),
  };
}
