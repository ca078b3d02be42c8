// The output modes, which decide what is done with the results. The default is `paths`.
import type { TimeField } from '../model/metadata';
import { sortKey } from '../order/sort';
import { type Consumer, countPrinter, type Output, recordPrinter } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { asJson, JSON_FIELDS, longFields, longLine } from '../print/records';
import type { Style } from '../print/style';
import { addonOf } from '../read/engine';
import type { SearchOptions } from '../search/options';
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
  readonly options: SearchOptions;
  readonly timeField: TimeField;
  readonly output: Output;
  readonly style: Style;
  /** Prints a message on stderr, after the output so far. */
  report(message: string): void;
}

export interface OutputMode {
  readonly name: string;
  /** The search options that it overrides, such as the metadata that results must carry. */
  searchOverrides?(options: SearchOptions, timeField: TimeField, style: Style): SearchOptions;
  create(context: OutputContext): Consumer;
  /** Whether it runs commands, which write to our streams. */
  readonly runsCommands?: true;
  /** Whether it needs the event loop while the scan waits. */
  readonly worksInBackground?: true;
}

export function templates(): typeof import('../print/template') {
  // biome-ignore lint/plugin: print/ is on a lower floor
  return require('../print/template');
}

function treePrinters(): typeof import('../print/tree-printer') {
  // biome-ignore lint/plugin: print/ is on a lower floor
  return require('../print/tree-printer');
}

export const paths: OutputMode = {
  name: 'paths',
  searchOverrides: (_, __, style) => ({ resultTargetModes: style.needsTargetModes(false) }),
  create: ({ flags: { terminator }, options, output, style }) =>
    style.isRaw
      ? new RawPrinter(output, terminator, addonOf(options.engine))
      : recordPrinter(output, terminator, (block, index) => style.path(block, index)),
};

export const long: OutputMode = {
  name: 'long',
  searchOverrides: (_, timeField, style) => ({
    resultFields: longFields(timeField) | style.fields,
    resultTargets: true,
    resultTargetModes: style.needsTargetModes(true),
  }),
  create: ({ flags, output, style, timeField }) =>
    recordPrinter(output, flags.terminator, longLine(style, timeField)),
};

export const json: OutputMode = {
  name: 'json',
  searchOverrides: () => ({ resultFields: JSON_FIELDS, resultTargets: true }),
  create: ({ flags, output, style }) =>
    recordPrinter(output, flags.terminator, (block, index) => asJson(block, index, style)),
};

export const tree: OutputMode = {
  name: 'tree',
  searchOverrides: (_, __, style) => ({
    resultTargets: true,
    resultTargetModes: style.needsTargetModes(true),
  }),
  create({ flags, options, output, style }) {
    const { ASCII_LINES, TreePrinter, UNICODE_LINES } = treePrinters();
    const lines = usesUnicode() ? UNICODE_LINES : ASCII_LINES;
    return new TreePrinter(
      output,
      flags.terminator,
      style,
      lines,
      !options.unsorted && !sortKey(options.sort),
    );
  },
};

export const count: OutputMode = {
  name: 'count',
  create: ({ flags, output }) => countPrinter(output, flags.terminator),
};

export const quiet: OutputMode = {
  name: 'quiet',
  // Any match is enough, so a sort over all results is dropped.
  searchOverrides: ({ sort, limit = 1 }) => ({
    ...(sortKey(sort) && { sort: 'path', reverse: false }),
    limit: Math.min(limit, 1),
  }),
  create: () => ({ take: () => {} }),
};

export function format(text: string): OutputMode {
  const template = templates().Template.ofFormat(text);
  return {
    name: 'format',
    searchOverrides: (_, timeField) => ({
      resultFields: template.fields(timeField),
      resultTargets: template.uses('{target}'),
      resultKinds: template.uses('{kind}'),
      resultMimeTypes: template.uses('{mime}'),
    }),
    create: ({ flags, output, style, timeField }) =>
      recordPrinter(output, flags.terminator, (block, index) =>
        template.fill(block, index, timeField, style.value),
      ),
  };
}
