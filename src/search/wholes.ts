// Implements --whole, which treats a matching directory and all its contents as one result. The
// main scan does not enter a matching directory. A second scanner reads that directory, with the
// same exclusions but with no filter and no depth limit.

import { DirectorySizes } from '../content/directory-sizes';
import { fetchKinds } from '../content/kinds';
import type { Block } from '../model/block';
import { sizes } from '../model/columns';
import { ALL_TYPES, TypeCode } from '../model/entry';
import { isWarning, ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { Field, fieldSet } from '../model/metadata';
import type { Needs } from '../model/needs';
import { fetchMetadataOf } from '../scan/built-in-steps';
import { ContentsScanner } from '../scan/flow';
import type { ScanPlan } from '../scan/plan';
import { baseFields, enabledSteps, type StepPlan } from './plan-steps';
import type { Search } from './search';

/** The main scan, which lists the matching directories without entering them. */
export interface OuterScan {
  readonly search: Search;
  readonly plan: ScanPlan;
  readonly steps: StepPlan;
}

function scannerFor({ search, plan, steps }: OuterScan, needs: Needs): ContentsScanner {
  const { fields = 0, fileFields = 0 } = needs;
  const types = fields ? ALL_TYPES : fileFields && 1 << TypeCode.file;
  const contentsPlan: ScanPlan = {
    ...plan,
    minDepth: 0,
    maxDepth: Number.POSITIVE_INFINITY,
    unique: false,
    sorted: true,
    natural: false,
    readsSubtrees: true,
    depthFirst: true,
    breadthFirst: false,
    childrenFirst: false,
    shouldDescend: [],
    siblingOrder: [],
    // Turn off --shard for this scan: a matching directory and all its contents belong to one
    // shard.
    reportsOn: undefined,
    nameExclusions: plan.nameExclusions.filter((step) => step !== steps.partition?.entering),
    filtering: enabledSteps(
      search.protectedFolders,
      types !== 0 && fetchMetadataOf(types, undefined),
      needs.kinds && fetchKinds,
      needs.inWholes,
    ),
    // Removal with --whole adds a step, `needs.inWholes`, that detects mount points inside a
    // matching directory. That step compares device numbers, so the scan must fetch them.
    fields:
      baseFields(search.options) |
      fields |
      fileFields |
      (needs.inWholes ? fieldSet(Field.device) : 0),
    statTypes: types | (1 << TypeCode.unknown),
  };
  return new ContentsScanner(contentsPlan, search.progress);
}

/** Passes a stream of results on, but replaces each directory with the output of `replace`. */
function* replacingWholes(flow: Flow, replace: (block: Block, index: number) => Flow): Flow {
  for (const item of flow) {
    if (!(item instanceof Batch)) {
      yield item;
      continue;
    }
    const { block, selection, end } = item;
    let { start } = item;
    for (let position = start; position < end; position++) {
      if (block.type(selection[position]) !== TypeCode.dir) continue;
      if (position > start) yield new Batch(block, selection, start, position);
      yield* replace(block, selection[position]);
      start = position + 1;
    }
    if (end > start) yield new Batch(block, selection, start, end);
  }
}

/**
 * Adds the sizes of a stream's entries to `totals`. Passes on the stream's errors and promises, but
 * not its entries.
 */
function* addUp(flow: Flow, totals: DirectorySizes): Flow {
  for (const item of flow) {
    if (item instanceof ScanError && !isWarning(item)) totals.noteFailure(item);
    if (item instanceof Batch) totals.add(item);
    else yield item;
  }
  totals.finish();
}

/** Reads the contents of every matching directory before the first result is yielded. */
function* afterReadingAll(
  flow: Flow,
  scanner: ContentsScanner,
  aroundWhole: NonNullable<Needs['aroundWhole']>,
): Flow {
  const results: Batch[] = [];
  const contents: (Batch | ScanError)[][] = [];
  const readWhole = function* (block: Block, index: number): Flow {
    const items: (Batch | ScanError)[] = [];
    for (const item of scanner.scan(block, index)) {
      if (item instanceof Batch || item instanceof ScanError) items.push(item);
      else yield item;
    }
    contents.push(items);
    yield new Batch(block, [index]);
  };
  for (const item of replacingWholes(flow, readWhole)) {
    if (item instanceof Batch) results.push(item);
    else yield item;
  }
  let next = 0;
  yield* replacingWholes(replay(results), (block, index) =>
    aroundWhole({ block, index }, replay(contents[next++])),
  );
}

function* replay(items: readonly (Batch | ScanError)[]): Flow {
  yield* items;
}

/** Yields each matching directory's contents after the directory's own entry. */
export function* withContents(outer: OuterScan, needs: Needs, flow: Flow): Flow {
  const scanner = scannerFor(outer, needs);
  const { aroundWhole = (_, contents) => contents } = needs;
  // Read every matching directory before an action removes anything. Otherwise, removing one
  // directory could delete an ignore file that another directory needs, such as the target of a
  // symlinked .gitignore or of git's core.excludesFile.
  const readsAllFirst = needs.finishesFirst && outer.search.options.gitignore;
  try {
    if (readsAllFirst) yield* afterReadingAll(flow, scanner, aroundWhole);
    else
      yield* replacingWholes(flow, (block, index) =>
        aroundWhole({ block, index }, scanner.scan(block, index)),
      );
  } finally {
    scanner.close();
  }
}

/**
 * Measures each matching directory. Errors met inside a directory are yielded before the
 * directory's entry.
 */
export function* withSizes(outer: OuterScan, flow: Flow): Flow {
  const { diskUsage = false } = outer.search.options;
  const scanner = scannerFor(outer, DirectorySizes.needs(diskUsage));
  try {
    yield* replacingWholes(flow, function* (block, index) {
      let totals = outer.search.directorySizes;
      if (!totals) {
        totals = new DirectorySizes(block.depth(index), diskUsage);
        yield* addUp(scanner.scan(block, index), totals);
      }
      sizes.set(block, index, totals.of(block, index));
      yield new Batch(block, [index]);
    });
  } finally {
    scanner.close();
  }
}

/**
 * Computes the total size of every directory in one pass before the scan, so that no directory is
 * read more than twice. Computing sizes on demand would read deep directories many times: when a
 * size filter rejects a directory, the scan enters it and measures each subdirectory again.
 */
export function* measuringFirst(
  search: Search,
  maxDepth: number,
  listEverything: (needs: Needs) => Flow,
  flow: Flow,
): Flow {
  const { diskUsage = false } = search.options;
  const totals = new DirectorySizes(maxDepth, diskUsage);
  yield* addUp(listEverything({ ...DirectorySizes.needs(diskUsage), contents: true }), totals);
  search.directorySizes = totals;
  yield* flow;
}

/** Reports each error once, though an unreadable directory may be tried by several scans. */
export function* withoutRepeatedErrors(flow: Flow): Flow {
  const seen = new Set<string>();
  for (const item of flow) {
    if (item instanceof ScanError && seen.has(item.message)) continue;
    if (item instanceof ScanError) seen.add(item.message);
    yield item;
  }
}
