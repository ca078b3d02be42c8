// Adds up the counts and sizes of regular files, grouped by a key such as the extension.
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { ALL_TYPES, TypeCode } from '../model/entry';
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
  /**
   * The value that the group's files share. Undefined for the files without a value, such as those
   * with no extension.
   */
  readonly key: string | undefined;
  count: number;
  bytes: number;
}

/** The search options that a summary reads. */
interface SummaryOptions {
  readonly diskUsage?: boolean;
  readonly roots?: readonly unknown[];
}

type KeyReader = (block: Block, index: number) => string | undefined;

/**
 * Returns a function that gives a file's group for `--summary dir`. For example, `root/a/b/file`
 * belongs to `root/a`. If there are several roots, `root/file` belongs to `root`.
 */
function branchReader({ roots = [] }: SummaryOptions): KeyReader {
  let last: { directory: Directory; path: string | undefined } | undefined;
  return (block, index) => {
    const directory = block.parent(index);
    if (directory.depth === 1 && block.type(index) === TypeCode.dir) return block.path(index);
    if (last?.directory !== directory) {
      let branch = directory;
      while (branch.depth > 2) branch = branch.parent as Directory;
      const isNamed = branch.depth === 2 || (branch.depth === 1 && roots.length > 1);
      last = { directory, path: isNamed ? branch.path : undefined };
    }
    return last.path;
  };
}

const KEY_READERS: Record<SummaryKey, (options: SummaryOptions) => KeyReader> = {
  ext: () => (block, index) =>
    (block.type(index) === TypeCode.file && lowerExtension(block, index)) || undefined,
  kind: () => kindOf,
  owner: () => (block, index) => users.nameOf((block.metadata as Metadata).get(index, Field.uid)),
  dir: branchReader,
  all: () => () => 'all',
};

/**
 * What a search must fetch for a summary.
 * @internal
 */
export function summaryNeeds(key: SummaryKey, { diskUsage }: SummaryOptions): Needs {
  const fields = FILE_FIELDS | (key === 'owner' ? fieldSet(Field.uid) : 0);
  return {
    ...(diskUsage ? { fields: fields | fieldSet(Field.blocks) } : { fileFields: fields }),
    kinds: key === 'kind',
    contents: true,
  };
}

/** @internal */
export class Totals {
  private readonly byKey = new Map<string | undefined, Total>();
  private readonly versions = new FileVersions();
  private readonly keyOf: KeyReader;
  private readonly diskUsage: boolean;

  constructor(key: SummaryKey, options: SummaryOptions) {
    this.keyOf = KEY_READERS[key](options);
    this.diskUsage = options.diskUsage ?? false;
    if (key === 'all') this.totalFor(key);
  }

  add(batch: Batch): void {
    const { block } = batch;
    const { metadata } = block;
    for (const index of block.ofTypes(
      this.diskUsage ? ALL_TYPES : 1 << TypeCode.file,
      batch.indexes(),
    )) {
      if (!metadata?.has(index) || !this.versions.isFirstPath(block, index)) continue;
      const total = this.totalFor(this.keyOf(block, index));
      if (block.type(index) === TypeCode.file) total.count++;
      total.bytes += metadata.size(index, this.diskUsage);
    }
  }

  /** Returns the totals, largest first. Ties are sorted by the bytes of their keys. */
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
