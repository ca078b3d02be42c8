// Counts and sizes of regular files, by a key.
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import { FILE_FIELDS, Field, fieldSet, type Metadata } from '../model/metadata';
import type { Needs } from '../model/needs';
import { users } from '../system/accounts';
import { toByteString } from '../system/text';
import { kindOf, lowerExtension } from './kinds';
import { FileVersions } from './versions';

export const SUMMARY_KEYS = ['ext', 'kind', 'owner', 'dir', 'all'] as const;
export type SummaryKey = (typeof SUMMARY_KEYS)[number];

export interface Total {
  /** Undefined for the files that have none, such as those without an extension. */
  readonly key: string | undefined;
  count: number;
  bytes: number;
}

type KeyReader = (block: Block, index: number) => string | undefined;

/** The path of the root's child that holds a file. */
function branchReader(): KeyReader {
  let last: { directory: Directory; path: string | undefined } | undefined;
  return (block, index) => {
    const directory = block.parent(index);
    if (last?.directory !== directory) {
      let branch = directory;
      while (branch.depth > 2) branch = branch.parent as Directory;
      last = { directory, path: branch.depth === 2 ? branch.path : undefined };
    }
    return last.path;
  };
}

const KEY_READERS: Record<SummaryKey, () => KeyReader> = {
  ext: () => (block, index) => lowerExtension(block, index) || undefined,
  kind: () => kindOf,
  owner: () => (block, index) => users.nameOf((block.metadata as Metadata).get(index, Field.uid)),
  dir: branchReader,
  all: () => () => 'all',
};

/**
 * What a search must fetch for a summary.
 * @internal
 */
export function summaryNeeds(key: SummaryKey): Needs {
  return {
    fileFields: FILE_FIELDS | (key === 'owner' ? fieldSet(Field.uid) : 0),
    kinds: key === 'kind',
  };
}

/** @internal */
export class Totals {
  private readonly byKey = new Map<string | undefined, Total>();
  private readonly versions = new FileVersions();
  private readonly keyOf: KeyReader;

  constructor(key: SummaryKey) {
    this.keyOf = KEY_READERS[key]();
    if (key === 'all') this.totalFor(key);
  }

  add(batch: Batch): void {
    const { block } = batch;
    const { metadata } = block;
    for (const index of block.ofTypes(1 << TypeCode.file, batch.indexes())) {
      if (!metadata?.has(index) || !this.versions.isFirstPath(block, index)) continue;
      const total = this.totalFor(this.keyOf(block, index));
      total.count++;
      total.bytes += metadata.get(index, Field.size);
    }
  }

  /** The largest first, and ties by the bytes of their keys. */
  rows(): Total[] {
    const bytesOf = ({ key = '' }: Total): string => toByteString(key);
    return [...this.byKey.values()].sort(
      (a, b) => b.bytes - a.bytes || (bytesOf(a) < bytesOf(b) ? -1 : 1),
    );
  }

  private totalFor(key: string | undefined): Total {
    const known = this.byKey.get(key);
    if (known) return known;
    const total = { key, count: 0, bytes: 0 };
    this.byKey.set(key, total);
    return total;
  }
}
