import type { Block } from '../core/block';
import { allIndexes } from '../core/block-state';
import { Batch } from '../core/flow';
import { BASIC_FIELDS, IDENTITY_FIELDS } from '../core/metadata';
import { realPathOf } from '../core/real-path';
import type { Task } from '../core/request';
import { locate, locateForFs, splitRoot } from '../core/root-path';
import type { ByteString } from '../core/text';
import { DirectoryMap, type InodeTrust, locationOf } from './identity';
import { isListedRoot, type RootGroup } from './roots';

/** The directory that really holds a root, and its name there. */
function truePlace(block: Block, index: number): { parent: ByteString; name: ByteString } {
  const { base, segment: parent } = block.parent(index);
  const name = block.rawName(index);
  // Only these are spelled without their names. A link is its own entry.
  const isDots = name === '.' || name === '..';
  const real = isDots ? realPathOf(locateForFs(base, parent + name)) : undefined;
  // Without one, reading it will fail as well, and say why.
  return real === undefined ? { parent, name } : splitRoot(real);
}

/**
 * Keeps a root that is itself listed from also being listed under another root. An entry is known by
 * its directory and its name: two hard links to one file are different entries.
 */
export class Repeats {
  /** A number for each directory that holds a listed root. With a name, it makes a root's key. */
  private readonly parents: DirectoryMap<number>;
  private parentCount = 0;
  private readonly keys = new Map<Block, string[]>();
  private readonly listedAs = new Map<string, 'root' | 'entry' | undefined>();

  private constructor(trust: InodeTrust) {
    this.parents = new DirectoryMap(trust);
  }

  /** Undefined where nothing can be listed twice. */
  static *among(
    groups: readonly RootGroup[],
    minDepth: number,
    trust: InodeTrust,
  ): Task<Repeats | undefined> {
    if (groups.reduce((count, { block }) => count + block.count, 0) < 2) return undefined;
    const repeats = new Repeats(trust);
    for (const { block } of groups) yield* repeats.add(block, minDepth);
    return repeats.keys.size > 0 ? repeats : undefined;
  }

  /** The batch without what was listed before. Batches must come in the order of output. */
  firstOccurrences(batch: Batch): Batch | undefined {
    const { block } = batch;
    const keys = this.keys.get(block);
    const indexes = keys
      ? batch.indexes().filter((index) => this.isFirstAsRoot(keys[index]))
      : batch.byDirectory().flatMap((run) => this.firstAsEntries(run));
    return indexes.length > 0 ? new Batch(block, indexes) : undefined;
  }

  private *add(block: Block, minDepth: number): Task {
    const indexes = allIndexes(block.count).filter((index) => isListedRoot(block, index, minDepth));
    if (indexes.length === 0) return;
    const { base } = block.directory(0);
    const places = indexes.map((index) => truePlace(block, index));
    const paths = [...new Set(places.map(({ parent }) => parent))];
    const names = paths.map((path) => locate(base, path || '.'));
    const { metadata } = yield { kind: 'stat', names, fields: BASIC_FIELDS | IDENTITY_FIELDS };

    const numbers = new Map<ByteString, number>();
    for (const [row, path] of paths.entries()) {
      if (!metadata.has(row)) continue;
      const location = (): Buffer => Buffer.from(names[row], 'latin1');
      const number = this.parents.get(metadata.identity(row), location) ?? this.parentCount++;
      this.parents.set(metadata.identity(row), location, number);
      numbers.set(path, number);
    }
    const keys: string[] = [];
    for (const [at, { parent, name }] of places.entries()) {
      if (!numbers.has(parent)) continue;
      // Joined, since a sum of strings would keep its parts alive.
      keys[indexes[at]] = [numbers.get(parent), name].join('/');
      this.listedAs.set(keys[indexes[at]], undefined);
    }
    this.keys.set(block, keys);
  }

  private isFirstAsRoot(key: string | undefined): boolean {
    if (key === undefined) return true;
    if (this.listedAs.get(key)) return false;
    this.listedAs.set(key, 'root');
    return true;
  }

  private firstAsEntries(run: Batch): readonly number[] {
    const { block } = run;
    const directory = block.parent(run.selection[run.start]);
    const number =
      directory.identity && this.parents.get(directory.identity, locationOf(directory));
    if (number === undefined) return run.indexes();
    return run.indexes().filter((index) => {
      const key = `${number}/${block.rawName(index)}`;
      const listedAs = this.listedAs.get(key);
      if (!listedAs && this.listedAs.has(key)) this.listedAs.set(key, 'entry');
      return listedAs !== 'root';
    });
  }
}
