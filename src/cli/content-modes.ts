// The output of --summary and --duplicates.

import { SUMMARY_KEYS, summaryNeeds, type Total, Totals } from '../content/totals';
import { sizeOf } from '../content/versions';
import type { EntryRef } from '../model/block';
import { originals } from '../model/columns';
import { Batch } from '../model/flow';
import { oneOf } from '../model/validation';
import { bar } from '../print/bars';
import type { Consumer } from '../print/output';
import { groupAsJson, humanSize } from '../print/records';
import type { Style } from '../print/style';
import { count, json, type OutputContext, type OutputMode, quiet } from './output-modes';
import { isTerminal, STDOUT, usesUnicode } from './terminal';

export { SUMMARY_KEYS };

const BAR_WIDTH = 20;
const MAX_ROWS_ON_TERMINAL = 20;

function forPipe(rows: readonly Total[], show: (key: string | undefined) => string): string[] {
  return rows.map(({ bytes, count, key }) => `${bytes}\t${count}\t${show(key)}`);
}

function sumOf(rows: readonly Total[]): Omit<Total, 'key'> {
  const sum = (of: 'count' | 'bytes'): number => rows.reduce((total, row) => total + row[of], 0);
  return { count: sum('count'), bytes: sum('bytes') };
}

function forTerminal(
  rows: readonly Total[],
  show: (key: string | undefined) => string,
  style: Style,
): string[] {
  const all = sumOf(rows);
  const figures = ({ count, bytes }: typeof all): string =>
    `${humanSize(bytes).padStart(4)}  ${String(count).padStart(String(all.count).length)} ${count === 1 ? 'file ' : 'files'}`;
  const line = (row: typeof all, label: string): string => {
    const share = bar(row.bytes / (all.bytes || 1), BAR_WIDTH, usesUnicode());
    return `${figures(row)}  ${style.faint(share)}  ${label}`;
  };
  const lines = rows.slice(0, MAX_ROWS_ON_TERMINAL).map((row) => line(row, show(row.key)));
  const rest = rows.slice(MAX_ROWS_ON_TERMINAL);
  if (rest.length > 0) lines.push(line(sumOf(rest), `(${rest.length} more)`));
  return [...lines, `${figures(all)}  in all`];
}

export function summary(text: string): OutputMode {
  const key = oneOf(SUMMARY_KEYS, text);
  return {
    name: `summary by ${key}`,
    create({ flags, search: { options, progress }, output, style, warn }) {
      const totals = new Totals(key, options);
      const show = (value = '-'): string => style.value(value, key === 'dir');
      return {
        needs: summaryNeeds(key, options),
        take: (batch) => totals.add(batch),
        finish(isComplete) {
          if (!isComplete) return;
          const rows = totals.rows();
          const lines = isTerminal(STDOUT)
            ? forTerminal(rows, show, style).slice(key === 'all' ? 1 : 0)
            : forPipe(rows, show);
          for (const line of lines) output.write(line + flags.terminator);
          if (progress.hitLimit && isTerminal(STDOUT))
            warn(`these totals are of the first ${options.limit} results only (--limit)`);
        },
      };
    },
  };
}

function filesIn(batch: Batch): EntryRef[] {
  return batch.indexes().map((index) => ({ block: batch.block, index }));
}

function startsGroup({ block, index }: EntryRef): boolean {
  return !originals.has(block, index);
}

function jsonGroupPrinter({ flags, output, style }: OutputContext): Consumer {
  let group: EntryRef[] = [];
  const finish = (): void => {
    const paths = group.map(({ block, index }) => block.path(index));
    if (group.length > 0)
      output.write(groupAsJson(sizeOf(group[0]), paths, style) + flags.terminator);
    group = [];
  };
  const take = (batch: Batch): void => {
    for (const file of filesIn(batch)) {
      if (startsGroup(file)) finish();
      group.push(file);
    }
  };
  return { take, finish };
}

/** Wraps an output mode's printer so that it prints a separator between groups of duplicates. */
export function groupPrinter(mode: OutputMode, context: OutputContext): Consumer {
  if (mode === json) return jsonGroupPrinter(context);
  const printer = mode.create(context);
  if (mode === count || mode === quiet) return printer;
  let groups = 0;
  return {
    needs: printer.needs,
    take(batch) {
      for (const file of filesIn(batch)) {
        if (startsGroup(file) && groups++ > 0) context.output.write(context.flags.terminator);
        printer.take(new Batch(file.block, [file.index]));
      }
    },
  };
}
