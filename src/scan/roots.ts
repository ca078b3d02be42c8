// Looks up the roots and packs them into blocks, so that roots are processed in the same way as
// other entries. Also keeps an entry from being listed twice where roots overlap.
import { sep } from 'node:path';
import type { Block } from '../model/block';
import { Directory, type Identity } from '../model/directory';
import { TypeCode, typeOfMode } from '../model/entry';
import { ScanError } from '../model/errors';
import { Batch } from '../model/flow';
import { BASIC_FIELDS, Field, IDENTITY_FIELDS, Metadata } from '../model/metadata';
import { type NamedEntry, packBlock } from '../model/packing';
import type { Task } from '../model/request';
import { allIndexes, type BlockError } from '../model/step-interface';
import { type InodeUniqueness, type Location, locationOf } from '../read/inodes';
import { describeErrno, errnoNamed, isDangling } from '../system/errors';
import { IMPLIED_ROOT, locate, locateForFs, splitRoot } from '../system/paths';
import {
  type ByteString,
  fromByteString,
  hasInvalidBytes,
  isAscii,
  toByteString,
} from '../system/text';
import { DirectoryMap } from './identity';
import type { ScanPlan } from './plan';

/**
 * The paths to search (roots) are scanned in groups of this size, to save memory. A root that is
 * waiting to be scanned takes little more memory than its name.
 */
const MAX_GROUP_SIZE = 4096;
/** A path length above every system's limit. The highest limit is Windows's 32,767 characters. */
const MAX_PATH_BYTES = 128 * 1024;

interface RootFailure {
  /** Where to report the failure: just before the root at this index in `RootGroup.block`. */
  readonly before: number;
  readonly path: ByteString;
  readonly errno: number;
  /** The likely cause of the failure, which is appended to the system's message. */
  hint?: string;
}

export interface RootGroup {
  /** The roots that exist. */
  readonly block: Block;
  /** Roots that could not be looked up. */
  readonly failures: readonly RootFailure[];
}

/** Returns false if the directory has been given as a root before. */
type RootCheck = (identity: Identity, location: Location) => boolean;

/**
 * Adds a hint to the error for a missing root that may be spelled in the wrong encoding or Unicode
 * normalization form. A hint only suggests another spelling: that path is never searched.
 */
function* addSpellingHints(failures: readonly RootFailure[], base: ByteString): Task {
  const others: { failure: RootFailure; name: ByteString; accents: string }[] = [];
  for (const failure of failures) {
    if (isAscii(failure.path) || describeErrno(failure.errno).code !== 'ENOENT') continue;
    const text = fromByteString(failure.path);
    if (hasInvalidBytes(text)) {
      failure.hint =
        '; the name is not UTF-8: if its list is in Windows-1252, another code page or UTF-16, save it as UTF-8';
      continue;
    }
    for (const [form, accents] of [
      ['NFC', 'composed'],
      ['NFD', 'decomposed'],
    ]) {
      const name = toByteString(text.normalize(form));
      if (name !== failure.path)
        others.push({ failure, name, accents: `${accents} accents (${form})` });
    }
  }
  if (others.length === 0) return;
  const names = others.map(({ name }) => locate(base, name));
  const { metadata } = yield { kind: 'lstat', names, fields: BASIC_FIELDS };
  for (const [row, { failure, accents }] of others.entries())
    if (metadata.has(row)) failure.hint = `; on disk the name has ${accents}`;
}

/**
 * Forces a garbage collection after every 16 groups of roots. Bun would otherwise let the garbage
 * from the lookups grow as large as the live data.
 */
export function collectGarbageUnderBun(groupCount: number): void {
  const { Bun } = globalThis as { Bun?: { gc(isSynchronous: boolean): void } };
  if (groupCount % 16 === 15) Bun?.gc(true);
}

function* resolveGroup(
  paths: readonly ByteString[],
  plan: ScanPlan,
  isNew?: RootCheck,
): Task<RootGroup> {
  const { base, followSymlinks } = plan;
  const names = paths.map((path) => (path.length > MAX_PATH_BYTES ? '' : locate(base, path)));
  const fields = plan.fields | IDENTITY_FIELDS;
  const { metadata: lstats } = yield { kind: 'lstat', names, fields };
  const isLink = (row: number): boolean =>
    typeOfMode(lstats.get(row, Field.mode)) === TypeCode.link;
  const targets = names.some((_, row) => isLink(row))
    ? (yield { kind: 'stat', names, fields }).metadata
    : lstats;

  const entries: NamedEntry[] = [];
  const failures: RootFailure[] = [];
  const metadata = Metadata.empty(plan.fields, paths.length);
  const followed = new Set<number>();
  const parentRows = new Map<ByteString, number>();
  for (let row = 0; row < paths.length; row++) {
    const path = paths[row];
    // With `followSymlinks`, a link whose target cannot be reached is reported later, by
    // `followLinks` in built-in-steps.ts. Do not report that link twice.
    const targetFailed = !followSymlinks && isLink(row) && !isDangling(targets.error(row));
    let errno = lstats.error(row) || (targetFailed ? targets.error(row) : 0);
    if (path.length > MAX_PATH_BYTES) errno = errnoNamed('ENAMETOOLONG');
    const isDirectory = typeOfMode(targets.get(row, Field.mode)) === TypeCode.dir;
    const endsWithSeparator = path.endsWith('/') || path.endsWith(sep);
    // A path that ends with a separator must name a directory. Check explicitly, because a stat on
    // Windows accepts `file/`.
    const isMisspelled = !errno && endsWithSeparator && !isDirectory;
    if (isMisspelled) errno = errnoNamed('ENOTDIR');
    if (errno) failures.push({ before: entries.length, path, errno });
    if (lstats.error(row) || isMisspelled) continue;

    if (isDirectory && isNew?.(targets.identity(row), () => locateForFs(base, path)) === false)
      continue;
    const { parent, name } = plan.roots ? splitRoot(path) : IMPLIED_ROOT;
    if (!parentRows.has(parent)) parentRows.set(parent, parentRows.size);
    // With a trailing separator, even an lstat follows a link.
    if (isDirectory && (isLink(row) || endsWithSeparator)) followed.add(entries.length);
    metadata.copyRow(entries.length, isDirectory ? targets : lstats, row);
    const type = typeOfMode(metadata.get(entries.length, Field.mode));
    entries.push({ name, type, parentRow: parentRows.get(parent) });
  }

  if (failures.length > 0) yield* addSpellingHints(failures, base);

  const parents = parentRows.size > 0 ? [...parentRows.keys()] : [''];
  const anchors = parents.map((parent) => new Directory(undefined, parent, parent, base));
  const block = packBlock(anchors, entries, metadata);
  block.followed = followed;
  return { block, failures };
}

function trustedRoot({ roots, base }: ScanPlan): RootGroup {
  const { parent, name } = roots ? splitRoot(roots[0]) : IMPLIED_ROOT;
  const anchor = new Directory(undefined, parent, parent, base);
  return { block: packBlock([anchor], [{ name, type: TypeCode.dir }]), failures: [] };
}

/**
 * Looks up the roots and returns them in groups. If there are several roots, each directory for
 * which `isNew` returns false is left out.
 */
export function* resolveRoots(plan: ScanPlan, isNew: RootCheck): Task<RootGroup[]> {
  if (plan.trustsRoot) return [trustedRoot(plan)];
  const { roots = [IMPLIED_ROOT.name] } = plan;
  const groups: RootGroup[] = [];
  for (let start = 0; start < roots.length; start += MAX_GROUP_SIZE) {
    const paths = roots.slice(start, start + MAX_GROUP_SIZE);
    groups.push(yield* resolveGroup(paths, plan, roots.length > 1 ? isNew : undefined));
    collectGarbageUnderBun(groups.length);
  }
  return groups;
}

/** A root that is a directory is entered but not listed, unless `minDepth` is 0. */
export function isListedRoot(block: Block, index: number, minDepth: number): boolean {
  return minDepth === 0 || block.type(index) !== TypeCode.dir;
}

export function rootErrors({ failures }: RootGroup): BlockError[] {
  return failures.map(({ before, path, errno, hint = '' }) => {
    const { code, reason } = describeErrno(errno);
    const details = { path: fromByteString(path), code, reason: reason + hint, depth: 0 };
    return { before, error: new ScanError({ ...details, operation: 'stat' }) };
  });
}

/**
 * Prevents double listing when roots overlap. With the roots `a` and `a/f`, the file `a/f` is found
 * both as a root and inside `a`, but is listed once. An entry is identified by its directory and
 * its name, so two hard links to one file are different entries.
 */
export class RootDeduplicator {
  /**
   * Assigns a number to the parent directory of each root that is itself a search result. The
   * root's key is then `number/name`: its parent's number and its own name.
   */
  private readonly parents: DirectoryMap<number>;
  private parentCount = 0;
  private readonly keys = new Map<Block, string[]>();
  private readonly listedAs = new Map<string, 'root' | 'entry' | undefined>();

  private constructor(uniqueness: InodeUniqueness) {
    this.parents = new DirectoryMap(uniqueness);
  }

  /** Creates a deduplicator, or returns undefined if no entry can be listed twice. */
  static *create(
    groups: readonly RootGroup[],
    plan: ScanPlan,
    uniqueness: InodeUniqueness,
  ): Task<RootDeduplicator | undefined> {
    if (groups.reduce((count, { block }) => count + block.count, 0) < 2) return undefined;
    const deduplicator = new RootDeduplicator(uniqueness);
    for (const [at, { block }] of groups.entries()) {
      yield* deduplicator.add(block, plan);
      collectGarbageUnderBun(at);
    }
    return deduplicator.keys.size > 0 ? deduplicator : undefined;
  }

  /**
   * Returns the batch without the entries that were listed before. Batches must be passed in the
   * order of output.
   */
  firstOccurrences(batch: Batch): Batch | undefined {
    const { block } = batch;
    const keys = this.keys.get(block);
    const indexes = keys
      ? batch.indexes().filter((index) => this.isFirstAsRoot(keys[index]))
      : batch.byDirectory().flatMap((run) => this.firstAsEntries(run));
    return indexes.length > 0 ? new Batch(block, indexes) : undefined;
  }

  private *add(block: Block, { minDepth, resolvedRoots, base }: ScanPlan): Task {
    const indexes = allIndexes(block.count).filter((index) => isListedRoot(block, index, minDepth));
    if (indexes.length === 0) return;
    const resolved = indexes.map((index) => {
      const [{ segment: parent }, name] = [block.parent(index), block.rawName(index)];
      // A root named `.` or `..` must be resolved to find its real name. If resolving fails,
      // reading the root will report the error.
      const real =
        name === '.' || name === '..' ? resolvedRoots.realPath(parent + name) : undefined;
      return real === undefined ? { parent, name } : splitRoot(real);
    });
    const paths = [...new Set(resolved.map(({ parent }) => parent))];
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
    for (const [at, { parent, name }] of resolved.entries()) {
      if (!numbers.has(parent)) continue;
      // `join` makes a flat string, whereas `+` would keep both operands in memory.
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
