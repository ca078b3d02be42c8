// Reads one directory, whole or in batches.

import type { Entry } from '../model/entry';
import { ScanError } from '../model/errors';
import { Batch } from '../model/flow';
import { ALL_FIELDS } from '../model/metadata';
import type { Needs } from '../model/needs';
import { type PathLike, wholeNumber } from '../model/validation';
import { ListedEntry } from '../read/listed-entry';
import type { SearchOptions } from '../search/options';
import type { Pausing } from '../system/event-loop';
import { scan } from './builder';
import { AsyncIteration } from './iteration';
import { startSearch } from './run';

const DEFAULT_BATCH_SIZE = 1024;

export interface OpenDirOptions {
  /** The maximum number of entries that one `read` returns. The default is 1024. */
  batchSize?: number;
  /** Fetches each entry's stats while reading, so that `stat` and `statSync` cost nothing. */
  withStats?: boolean;
}

/**
 * An open directory. Iterating over the handle yields single entries, and closes the handle
 * afterwards.
 */
export interface DirectoryHandle extends AsyncIterable<Entry>, AsyncDisposable, Disposable {
  /**
   * Returns the next entries, or null at the end. An error is thrown only after the entries before
   * it have been returned.
   */
  read(): Promise<Entry[] | null>;
  close(): void;
}

function* groupsIn(
  options: SearchOptions,
  size: number,
  needs?: Needs,
): Pausing<Entry[] | ScanError> {
  let group: Entry[] = [];
  for (const item of startSearch(options, 'async', needs)) {
    if (item instanceof Promise) {
      yield item;
    } else if (!(item instanceof Batch)) {
      if (group.length > 0) yield group;
      group = [];
      yield item;
    } else if (item.block.depth(0) === 0) {
      const details = { code: 'ENOTDIR', reason: 'not a directory', depth: 0 };
      yield new ScanError({ ...details, path: item.block.path(0), operation: 'open' });
    } else {
      for (const index of item.indexes()) {
        if (group.push(new ListedEntry(item.block, index)) < size) continue;
        yield group;
        group = [];
      }
    }
  }
  if (group.length > 0) yield group;
}

class Handle implements DirectoryHandle {
  private readonly source: Pausing<Entry[] | ScanError>;
  private readonly groups: AsyncIteration<Entry[] | ScanError>;

  constructor(options: SearchOptions, size: number, needs?: Needs) {
    this.source = groupsIn(options, size, needs);
    this.groups = new AsyncIteration(this.source);
  }

  async read(): Promise<Entry[] | null> {
    const { value } = await this.groups.next();
    if (value instanceof ScanError) throw value;
    return value ?? null;
  }

  close(): void {
    this.source.return();
  }

  async *[Symbol.asyncIterator](): AsyncIterableIterator<Entry> {
    try {
      for (let group = await this.read(); group; group = await this.read()) yield* group;
    } finally {
      this.close();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}

/**
 * Opens a directory for reading in the file system's order, in constant memory. The directory is
 * not touched before the first read.
 */
export function openDir(path: PathLike, options: OpenDirOptions = {}): DirectoryHandle {
  const search = scan().in(path).unsorted().options;
  const size = wholeNumber(options.batchSize ?? DEFAULT_BATCH_SIZE, 1);
  return new Handle(search, size, { fields: options.withStats ? ALL_FIELDS : 0 });
}

/** The entries of one directory, sorted by the bytes of their names. */
export async function readDir(path: PathLike): Promise<Entry[]> {
  const handle = new Handle(scan().in(path).options, Number.POSITIVE_INFINITY);
  try {
    const entries = await handle.read();
    await handle.read(); // A second read throws the error, if any, that cut the first read short.
    return entries ?? [];
  } finally {
    handle.close();
  }
}

/** The names in one directory, sorted by their bytes. */
export async function readNames(path: PathLike): Promise<string[]> {
  return (await readDir(path)).map((entry) => entry.name);
}
