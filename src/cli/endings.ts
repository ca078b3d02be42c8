// What can become of the results. A flag chooses one of these; the default is `paths`.
import type { Clock } from '../core/clock';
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
import { addonOf } from '../read/engine';
import type { Query } from './query';
import { takesUnicode } from './terminal';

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
  create: ({ query: { terminator }, options, output, style }) =>
    style.isRaw
      ? new RawPrinter(output, terminator, addonOf(options.engine))
      : recordPrinter(output, terminator, (block, index) => style.path(block, index)),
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
    ...(sortKey(sort) && { sort: 'path', reverse: false }),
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
      recordPrinter(output, query.terminator, (block, index) =>
        template.fill(block, index, clock, style.text),
      ),
  };
}
