// What the ways out that return one value make of the batches.
import type { Entry } from '../core/entry';
import { IncompleteScanError } from '../core/errors';
import { Batch } from '../core/flow';
import { ListedEntry } from '../core/listed-entry';
import { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { addonOf, type Engine } from '../read/engine';
import type { Pausing } from './drivers';
import type { Results } from './error-policy';

interface Collector<Total> {
  add(batch: Batch): void;
  total(): Total;
  readonly needsOneBatch?: true;
}

export function* collect<Total>(
  results: Results,
  collector: Collector<Total>,
): Pausing<never, Total> {
  try {
    for (const item of results) {
      if (!(item instanceof Batch)) {
        yield item;
        continue;
      }
      collector.add(item);
      if (collector.needsOneBatch) break;
    }
  } catch (error) {
    if (error instanceof IncompleteScanError) error.partial ??= collector.total();
    throw error;
  }
  return collector.total();
}

export function entriesOf(batch: Batch): Entry[] {
  return batch.indexes().map((index) => new ListedEntry(batch.block, index));
}

export function allEntries(): Collector<Entry[]> {
  const entries: Entry[] = [];
  return { add: (batch) => entries.push(...entriesOf(batch)), total: () => entries };
}

export function firstEntry(): Collector<Entry | undefined> {
  let first: Entry | undefined;
  const add = ({ block, selection, start }: Batch): void => {
    first = new ListedEntry(block, selection[start]);
  };
  return { add, total: () => first, needsOneBatch: true };
}

export function counter(): Collector<number> {
  let count = 0;
  const add = ({ size }: Batch): void => {
    count += size;
  };
  return { add, total: () => count };
}

/** V8 gives a string this large a place of its own, and so need not copy it as it ages. */
const PIECE_BYTES = 900 * 1024;

/** Prints the paths and splits the text: half the objects that joining prefixes to names makes. */
export function allPaths(engine: Engine | undefined): Collector<string[]> {
  const pieces: string[][] = [];
  const output = new Output(
    (bytes, length) => pieces.push(bytes.toString('utf8', 0, length - 1).split('\0')),
    PIECE_BYTES,
  );
  const printer = new RawPrinter(output, '\0', addonOf(engine));
  const total = (): string[] => {
    output.flush();
    return joinArrays(pieces);
  };
  return { add: (batch) => printer.take(batch), total };
}

/** As `flat`, which takes ten times as long. Arguments are limited, so it goes in steps. */
function joinArrays(pieces: string[][]): string[] {
  const step = 10_000;
  let all: string[] = [];
  for (let start = 0; start < pieces.length; start += step)
    all = all.concat(...pieces.slice(start, start + step));
  return all;
}
