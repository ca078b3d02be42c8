// The last checks before a file is removed, moved or passed to a command. The checks change nothing
// on disk. A duplicate and its original (the copy that is kept) must both be unchanged since they
// were compared. A second mount can show one file under two paths. So a file must not turn out to
// be its own original, or a file under --keep.
import { lstat } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { FileVersions, metadataOf } from '../content/versions';
import type { EntryRef } from '../model/block';
import { originals } from '../model/columns';
import { type Directory, identityKey } from '../model/directory';
import { TypeCode, typeOfMode } from '../model/entry';
import { FILE_FIELDS, fieldsOfTime, VERSION_FIELDS } from '../model/metadata';
import { isVanished } from '../system/errors';
import { ancestorsOf } from '../system/paths';
import { asBuffer, type ByteString, folded, fromByteString } from '../system/text';
import type { RemovalContext } from './context';
import { Relations } from './relations';

/**
 * A protected file, such as one under --keep, whose path might lead to the very file that is about
 * to be removed.
 */
export interface Witness {
  /** The real path of the file that must survive. */
  readonly path: ByteString;
  readonly shown: string;
  readonly isOriginal: boolean;
  /** Whether names or timestamps suggest that the protected file is also the file being removed. */
  readonly looksAlike: boolean;
}

/**
 * The result of checking a file before an action such as removal. `witnesses` lists protected files
 * that might be the checked file under another path. If the list is empty, the action may go ahead.
 * Otherwise proof.ts must rename the checked file and confirm that the protected files still exist.
 */
export type Finding =
  'gone' | { readonly objection: string } | { readonly witnesses: readonly Witness[] };

export function mayBeItself(shown: string): string {
  return `it may be ${shown} itself, by another path`;
}

export class Guard {
  readonly relations: Relations;
  private readonly versions = new FileVersions();
  private readonly keptPaths: readonly ByteString[];
  private keptByGroupAndName: Map<string, EntryRef[]> | undefined = undefined;
  /**
   * The kept files whose ctime is no longer checked. A kept file is added when an action on one of
   * its duplicates begins, because an action such as `ln` may update the kept file's ctime.
   */
  private readonly touched = new WeakSet<EntryRef>();

  constructor(private readonly search: RemovalContext) {
    this.relations = new Relations(search.roots, this.versions);
    this.keptPaths = search.protectedFolders?.keptPaths ?? [];
  }

  /** Whether the entries of a directory must be checked with `inspect` before an action. */
  appliesIn(directory: Directory): boolean {
    return (
      this.search.options.copies !== undefined || this.keptPathsMaybeShowing(directory).length > 0
    );
  }

  /**
   * Whether `file` could be a protected file (a kept original, or a file under --keep) seen under
   * another path. This is a quick test, and `inspect` makes the full check.
   */
  mayFindWitnesses(file: EntryRef): boolean {
    const original = originals.get(file.block, file.index);
    if (original && !this.relations.areSurelyDistinct(file, original)) return true;
    return this.keptPathsMaybeShowing(file.block.parent(file.index)).length > 0;
  }

  async inspect(file: EntryRef): Promise<Finding> {
    const original = originals.get(file.block, file.index);
    const found = original ? await this.inspectCopy(file, original) : { witnesses: [] };
    if (found === 'gone' || 'objection' in found) return found;

    const twins = await this.keptTwinsOf(file, original);
    // `twins` lists the paths under --keep that might lead to `file` itself. proof.ts tests such a
    // path by renaming `file` and then reading the path. That test works only for regular files, so
    // refuse to act on any other type of entry.
    if (twins.length > 0 && file.block.type(file.index) !== TypeCode.file)
      return { objection: mayBeItself(twins[0].shown) };
    return { witnesses: [...found.witnesses, ...twins] };
  }

  /** Records that a file is about to be changed. Must be called before any action on the file. */
  noteAction({ block, index }: EntryRef): void {
    const original = originals.get(block, index);
    if (original) this.touched.add(original);
  }

  private async inspectCopy(copy: EntryRef, original: EntryRef): Promise<Finding> {
    const { relations, versions, search } = this;
    const shown = original.block.path(original.index);
    const [copyNow, originalNow] = await Promise.all(
      [copy, original].map(async ({ block, index }) => {
        const kind = block.followed?.has(index) ? 'stat' : 'lstat';
        return (await search.requester.request(block, [index], { kind, fields: FILE_FIELDS }))
          .metadata;
      }),
    );
    if (copyNow.error(0) && isVanished(copyNow.error(0))) return 'gone';
    const fields = VERSION_FIELDS & ~(this.touched.has(original) ? fieldsOfTime('changed') : 0);
    if (!versions.isUnchanged(original, originalNow, 0, fields))
      return { objection: `${shown} has changed or gone since they were compared` };
    if (!versions.isUnchanged(copy, copyNow, 0))
      return { objection: `it has changed or gone since it was compared with ${shown}` };

    const relation = await relations.between(copy, original);
    if (relation === 'distinct') return { witnesses: [] };
    if (relation !== 'unknown') return { objection: mayBeItself(shown) };
    const looksAlike = relations.lookAlike(copy, original);
    return {
      witnesses: [{ path: relations.pathOf(original), shown, isOriginal: true, looksAlike }],
    };
  }

  /**
   * Returns the --keep folders that might contain this directory under another path. That is
   * possible if either the folder or the directory is on a network or FUSE mount. On other mounts,
   * the mount table already shows when two paths lead to the same directory.
   */
  private keptPathsMaybeShowing(directory: Directory): readonly ByteString[] {
    const { relations, keptPaths } = this;
    if (keptPaths.length === 0 || relations.isOnServer(directory)) return keptPaths;
    return keptPaths.filter((path) => relations.isOnServer(path));
  }

  /**
   * Returns the entries under --keep that might be `file` itself, seen through a network or FUSE
   * mount. For the file `/a/b/c`, the candidates are `KEEP/c`, `KEEP/b/c`, `KEEP/a/b/c`, and any
   * duplicate named `c` under --keep. A candidate must have the same type as `file`. Sizes are not
   * compared, since a cached size may be stale.
   */
  private async keptTwinsOf(file: EntryRef, original: EntryRef | undefined): Promise<Witness[]> {
    const folders = this.keptPathsMaybeShowing(file.block.parent(file.index));
    if (folders.length === 0) return [];
    const path = this.relations.pathOf(file);
    const endings = ancestorsOf(path).map((above) => path.slice(above.length));
    const inGroup = original ? this.keptInGroup(original, basename(path)) : [];
    const candidates = new Set([
      ...folders.flatMap((folder) => endings.map((ending) => join(folder, sep, ending))),
      ...inGroup.map((each) => this.relations.pathOf(each)),
    ]);
    if (original) candidates.delete(this.relations.pathOf(original));

    const paths = [...candidates];
    const stats = await Promise.all(
      paths.map((each) => lstat(asBuffer(each)).catch(() => undefined)),
    );
    return paths
      .filter((_, at) => typeOfMode(stats[at]?.mode ?? 0) === file.block.type(file.index))
      .map((twin) => ({
        path: twin,
        shown: fromByteString(twin),
        isOriginal: false,
        looksAlike: true,
      }));
  }

  private keptInGroup(original: EntryRef, name: ByteString): readonly EntryRef[] {
    const inodeOf = (file: EntryRef): string => identityKey(metadataOf(file).identity(file.index));
    if (!this.keptByGroupAndName) {
      const files = this.search.keptFiles.flatMap(({ block, selection, start, end }) =>
        block
          .ofTypes(1 << TypeCode.file, selection.slice(start, end))
          .map((index) => ({ block, index })),
      );
      // Map each inode to its group of duplicates. A group lists only one of a file's hard links,
      // so the remaining hard links must find the group by their inode.
      const groups = new Map<string, string>();
      for (const file of files) {
        const first = originals.get(file.block, file.index);
        if (first) groups.set(inodeOf(file), inodeOf(first));
      }
      this.keptByGroupAndName = new Map();
      for (const file of files) {
        const key = `${groups.get(inodeOf(file)) ?? inodeOf(file)}/${folded(file.block.rawName(file.index))}`;
        const alike = this.keptByGroupAndName.get(key) ?? [];
        alike.push(file);
        this.keptByGroupAndName.set(key, alike);
      }
    }
    return this.keptByGroupAndName.get(`${inodeOf(original)}/${folded(name)}`) ?? [];
  }
}
