// The folders that a search leaves alone: the --keep folders and the destination of --move-to.
// Nothing inside these folders becomes a result, whatever path leads to it. The directories above
// these folders do not become results either.
import { statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { Block } from '../model/block';
import { type Identity, identityOf, sameIdentity } from '../model/directory';
import { TypeCode } from '../model/entry';
import { ScanError } from '../model/errors';
import { BASIC_FIELDS, IDENTITY_FIELDS } from '../model/metadata';
import type { Task } from '../model/request';
import { without } from '../model/selection';
import type { BlockState, Step } from '../model/step-interface';
import { type Stops, stopAtNames } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import { describeErrno, errnoOf, OptionError } from '../system/errors';
import { hasUniqueInodes } from '../system/file-systems';
import { ancestorsOf, locateForFs, splitRoot, statAt } from '../system/paths';
import { asBuffer, type ByteString, folded, fromByteString, toByteString } from '../system/text';

interface Folder {
  /** The folder's real path. */
  readonly path: ByteString;
  readonly foldedPath: string;
  /** The folder's device and inode. Undefined if the folder does not exist. */
  readonly identity: Identity | undefined;
  readonly isInodeUnique: boolean;
  readonly flag: '--keep' | '--move-to';
}

function identityAt(path: ByteString): Identity | undefined {
  const stats = statAt(path);
  return stats && identityOf(stats);
}

function folderAt(path: ByteString, flag: Folder['flag']): Folder {
  const identity = identityAt(path);
  const isInodeUnique = identity !== undefined && hasUniqueInodes(asBuffer(path)) === true;
  return { path, foldedPath: folded(path), identity, isInodeUnique, flag };
}

/**
 * Whether the directory at `path` is the protected `folder`. On a file system with unreliable inode
 * numbers, compares the paths instead. That comparison ignores case, as such file systems often do.
 */
function isSameFolder(folder: Folder, path: ByteString, identity: Identity | undefined): boolean {
  const hasSameInode = folder.identity && identity && sameIdentity(folder.identity, identity);
  if (folder.isInodeUnique && identity) return hasSameInode === true;
  if (folded(path) === folder.foldedPath) return true;
  return hasSameInode === true && folded(basename(path)) === basename(folder.foldedPath);
}

function unresolved(block: Block, index: number): ScanError {
  const reason = 'its real path is unknown, so it may lie in a protected folder';
  return new ScanError({
    path: block.path(index),
    depth: block.depth(index),
    operation: 'stat',
    code: 'EINVAL',
    reason,
  });
}

export class ProtectedFolders implements Step {
  readonly label = 'leave the protected folders alone';
  /** The real path of the destination, which need not exist yet. */
  readonly destination: ByteString | undefined;
  private readonly folders: Folder[] = [];
  private readonly above: Folder[];
  /**
   * Other entries to protect, by real path: links on the path to a protected folder, and files that
   * are mounted inside such a folder.
   */
  private readonly entries = new Map<ByteString, Folder['flag']>();
  private readonly entryNames: ReadonlySet<ByteString>;
  private readonly stopsAtNames: Stops;
  private readonly byPath = new Map<ByteString, Folder | undefined>();
  private readonly reasons = new WeakMap<Block, string[]>();

  /**
   * Throws an OptionError if a --keep folder is missing, or if the destination overlaps a --keep
   * folder or contains a root.
   */
  constructor(
    private readonly roots: ResolvedRoots,
    { keep = [], moveTo }: { readonly keep?: readonly ByteString[]; readonly moveTo?: ByteString },
  ) {
    for (const given of keep) this.add(given, this.existingDirectory(given, '--keep'), '--keep');
    if (moveTo !== undefined) {
      this.destination = this.plannedDirectory(moveTo);
      this.addDestination(moveTo, this.destination);
    }

    this.entryNames = new Set([...this.entries.keys()].map((path) => basename(path)));
    const flagged = [
      ...this.folders.map(({ path, flag }) => [path, flag] as const),
      ...this.entries,
    ];
    const above = new Map(
      flagged.flatMap(([path, flag]) => ancestorsOf(path).map((up) => [up, flag])),
    );
    this.above = [...above].map(([path, flag]) => folderAt(path, flag));
    // Make the directory reader stop at any directory that has the same name as a protected folder
    // or as an ancestor of one. `run` can then check the directory before it is entered. Comparing
    // names is enough: only a mount point can give a folder a second name, and the reader always
    // stops at mount points.
    const names = new Set(
      [...this.folders, ...this.above].map(({ path }) => basename(path)).filter(Boolean),
    );
    this.stopsAtNames = stopAtNames(names);
  }

  /** The real paths of the --keep folders, and every other path at which those folders are mounted. */
  get keptPaths(): ByteString[] {
    return this.folders.filter(({ flag }) => flag === '--keep').map(({ path }) => path);
  }

  /** Whether a path, as a user would type it, is a --keep folder or lies inside such a folder. */
  isKept(path: ByteString): boolean {
    return (this.folderAround(path) ?? this.folderWithLinkTo(path))?.flag === '--keep';
  }

  stops(): Stops {
    return this.stopsAtNames;
  }

  why(block: Block, index: number): string {
    return this.reasons.get(block)?.[index] ?? 'is protected';
  }

  /**
   * The step that enforces --keep when --whole removes directories with their contents. With
   * `--keep a/b`, the directory `a` can still match. The later scan of the contents of `a` skips
   * `a/b`, so `a/b` is not removed.
   */
  readonly amongWholes: Step = {
    label: this.label,
    stops: () => this.stops(),
    why: (block, index) => this.why(block, index),
    run: (state) => this.run(state, true),
  };

  *run(state: BlockState, listsDirectoriesAbove = false): Task {
    const { block } = state;
    const isRoot = block.top.depth === 0;
    const candidates = state.kept.filter(
      (index) =>
        isRoot ||
        block.isHole(index) ||
        block.followed?.has(index) ||
        (this.entryNames.size > 0 && this.entryNames.has(block.rawName(index))),
    );
    if (candidates.length === 0) return;
    const fields = BASIC_FIELDS | IDENTITY_FIELDS;
    const found = isRoot
      ? undefined
      : (yield { ...state.request('lstat', candidates), fields }).metadata;

    const reasons: string[] = [];
    const inside: number[] = [];
    const onTheWay: number[] = [];
    for (const [row, index] of candidates.entries()) {
      const own = this.roots.realEntry(block.parent(index), block.rawName(index));
      if (own === undefined) {
        inside.push(index);
        state.blockErrors = [
          ...(state.blockErrors ?? []),
          { before: index, error: unresolved(block, index) },
        ];
        continue;
      }
      const isFollowed = block.followed?.has(index) === true;
      const path = isFollowed ? (this.roots.realPath(own) ?? own) : own;
      const isDirectory = block.type(index) === TypeCode.dir;
      // The scan jumps straight to a root or to a link's target, and never sees the directories
      // above it. So check whether any of those directories is protected.
      const isNewStart = isRoot || isFollowed;
      let identity = found?.has(row) ? found.identity(row) : undefined;
      if (isNewStart && isDirectory) identity = identityAt(path);
      const isThis = (folder: Folder): boolean =>
        isDirectory && isSameFolder(folder, path, identity);

      const folder =
        this.folders.find(isThis) ??
        (isNewStart ? this.folderHolding(dirname(path)) : undefined) ??
        (isRoot ? this.folderWithLinkTo(toByteString(block.path(index))) : undefined);
      const flag = folder?.flag ?? this.entries.get(own) ?? this.above.find(isThis)?.flag;
      if (!flag || (listsDirectoriesAbove && !folder && isDirectory && !isFollowed)) continue;
      (folder ? inside : onTheWay).push(index);
      reasons[index] = folder ? `is protected by ${flag}` : `leads to the folder of ${flag}`;
    }
    this.reasons.set(block, reasons);
    state.exclude(inside);
    if (onTheWay.length > 0) state.matches = without(state.matches ?? state.kept, onTheWay);
  }

  private add(given: ByteString, path: ByteString, flag: Folder['flag']): void {
    for (const view of this.roots.mounts.viewsOf(path)) {
      if (statAt(view)?.isFile()) this.entries.set(view, flag);
      else this.folders.push(folderAt(view, flag));
    }
    for (const link of this.linksAmong([given, ...ancestorsOf(given)]))
      this.entries.set(link, flag);
  }

  /**
   * Picks out the paths that are symbolic links, and returns the real path of each link itself, not
   * of its target.
   */
  private linksAmong(paths: readonly ByteString[]): ByteString[] {
    return paths.flatMap((spelled) => {
      const entry = this.roots.entryPath(spelled);
      return entry && statAt(entry)?.isSymbolicLink() ? entry : [];
    });
  }

  /**
   * Returns the --keep folder, if any, that holds a symbolic link on the path to `root`. For
   * example, a user sees the root `photos/2020` as part of `photos`, even if `2020` is a link that
   * leads out of `photos`.
   */
  private folderWithLinkTo(root: ByteString): Folder | undefined {
    const links = this.linksAmong([root, ...ancestorsOf(root)]);
    return links
      .map((link) => this.folderHolding(dirname(link)))
      .find((folder) => folder?.flag === '--keep');
  }

  private addDestination(given: ByteString, path: ByteString): void {
    const refuse = (reason: string): never => {
      throw new OptionError(`--move-to ${fromByteString(given)}: ${reason}`);
    };
    if (this.folderHolding(path)) refuse('it lies in a folder of --keep, which must not change');
    const kept = this.folders.splice(0);
    this.add(given, path, '--move-to');
    this.byPath.clear();
    const inner = [...(this.roots.printed ?? ['.']), ...kept.map((folder) => folder.path)].find(
      (each) => this.folderAround(each),
    );
    if (inner !== undefined)
      refuse(`the destination is never searched, so ${fromByteString(inner)} must not lie in it`);
    this.folders.unshift(...kept);
    this.byPath.clear();
  }

  private existingDirectory(given: ByteString, flag: Folder['flag']): ByteString {
    let reason = 'not a directory';
    try {
      const isDirectory = statSync(locateForFs(this.roots.base, given || '.')).isDirectory();
      const path = isDirectory && this.roots.realPath(given);
      if (path) return path;
    } catch (error) {
      ({ reason } = describeErrno(errnoOf(error)));
    }
    throw new OptionError(`${flag} ${fromByteString(given)}: ${reason}`);
  }

  /** The real path that the destination has, or will have once it is created. */
  private plannedDirectory(given: ByteString): ByteString {
    const { parent, name } = splitRoot(given);
    const entry = this.roots.entryPath(given);
    if (given === '' || (parent === '' && name.endsWith(sep)) || (entry && identityAt(entry)))
      return this.existingDirectory(given, '--move-to');
    const planned = join(this.plannedDirectory(parent), name);
    // A path such as `missing/..` may lead back to a directory that exists.
    return identityAt(planned) ? this.existingDirectory(planned, '--move-to') : planned;
  }

  private folderAround(spelled: ByteString): Folder | undefined {
    // With `/.` appended, a path resolves only if it is a directory or a link to a directory.
    const { roots } = this;
    const directory =
      roots.realPath(`${spelled}${sep}.`) ?? roots.realPath(splitRoot(spelled).parent);
    return directory === undefined ? undefined : this.folderHolding(directory);
  }

  /**
   * Returns the protected folder that is at `path` or contains `path`, which must be a real path.
   */
  private folderHolding(path: ByteString): Folder | undefined {
    if (!this.byPath.has(path)) {
      const identity = identityAt(path);
      const own = this.folders.find((folder) => isSameFolder(folder, path, identity));
      this.byPath.set(
        path,
        own ?? (dirname(path) === path ? undefined : this.folderHolding(dirname(path))),
      );
    }
    return this.byPath.get(path);
  }
}
