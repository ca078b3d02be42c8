// The last checks before an action gets a file: that a copy is still a copy, and that neither its original
// nor a file below --keep could be this very file, seen through a mount. They change nothing on disk.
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

/** A file that must survive the action, and that may be the very file that the action gets. */
export interface Witness {
  /** Real. */
  readonly path: ByteString;
  readonly shown: string;
  readonly isOriginal: boolean;
  /** Whether names or times suggest that the two are one file. */
  readonly looksAlike: boolean;
}

/** Without witnesses, the action may go ahead. With some, only the experiment in proof.ts can tell. */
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
  /** An action on a copy may move its original's change time, as `ln` and the experiment do. */
  private readonly touched = new WeakSet<EntryRef>();

  constructor(private readonly search: RemovalContext) {
    this.relations = new Relations(search.roots, this.versions);
    this.keptPaths = search.protectedFolders?.keptPaths ?? [];
  }

  /** Whether the entries of a directory need `inspect`. */
  appliesIn(directory: Directory): boolean {
    return (
      this.search.options.copies !== undefined || this.keptPathsMaybeShowing(directory).length > 0
    );
  }

  /** False if `inspect` is sure to find no witness. */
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
    // The experiment reads its witnesses, so it can clear only a regular file.
    if (twins.length > 0 && file.block.type(file.index) !== TypeCode.file)
      return { objection: mayBeItself(twins[0].shown) };
    return { witnesses: [...found.witnesses, ...twins] };
  }

  /** Must be called before anything acts on the file. */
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

  /** The mount table has told of all other views of a kept folder, but a server need not tell. */
  private keptPathsMaybeShowing(directory: Directory): readonly ByteString[] {
    const { relations, keptPaths } = this;
    if (keptPaths.length === 0 || relations.isOnServer(directory)) return keptPaths;
    return keptPaths.filter((path) => relations.isOnServer(path));
  }

  /**
   * The entries below --keep that a server could be showing as this one: those of its type with the end of
   * its path, and those of its group with its name. A size would be no help, since a cached one may be stale.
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
      // A second hard link is in no group, but has the inode of a file that is.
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
