// The rules for removing or moving a directory with its contents. The contents reach the remover as
// ordinary results, so every other rule of removal applies to the contents too.
import { basename } from 'node:path';
import type { Block, EntryRef } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import { ScanError } from '../model/errors';
import type { Flow } from '../model/flow';
import type { Task } from '../model/request';
import { without } from '../model/selection';
import { allIndexes, type BlockState, type Step } from '../model/step-interface';
import { type Stops, stopAtNames } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import { stayOnFileSystem } from '../scan/built-in-steps';
import { awaited } from '../system/event-loop';
import { statAt } from '../system/paths';
import type { ByteString } from '../system/text';
import type { Remover } from './remover';
import type { RemovalRoots } from './roots';

function errorAt(
  { block, index }: EntryRef,
  operation: 'open' | 'skip',
  code: string,
  reason: string,
): ScanError {
  return new ScanError({
    path: block.path(index),
    depth: block.depth(index),
    operation,
    code,
    reason,
  });
}

/** A set of directories that always includes the directories above each member. */
class DirectoriesAndAncestors {
  private readonly namesByParent = new WeakMap<Directory, Set<ByteString>>();

  has(parent: Directory, name: ByteString): boolean {
    return this.namesByParent.get(parent)?.has(name) === true;
  }

  add({ parent, name }: Pick<Directory, 'parent' | 'name'>): void {
    for (; parent && !this.has(parent, name); { parent, name } = parent) {
      const names = this.namesByParent.get(parent) ?? new Set();
      this.namesByParent.set(parent, names.add(name));
    }
  }
}

/**
 * With --whole, a directory that matches the filters is removed with everything in it. A separate
 * scan lists those contents, and this class is that scan's last step. The step keeps the scan out
 * of mount points, and records which directories must not be removed.
 */
export class Wholes implements Step {
  readonly label = 'stay out of mounts, and spare the directories above what is left out';
  /** The directories that hold something excluded, protected or mounted. */
  private readonly aboveLeftOut = new DirectoriesAndAncestors();
  /**
   * The directories that contain a root of the search. A root is never removed, so these
   * directories must stay too.
   */
  private readonly aboveRoots = new DirectoriesAndAncestors();
  private readonly blocks = new WeakSet<Block>();
  private readonly mountPoints: ReadonlySet<ByteString>;
  private readonly mountNames: ReadonlySet<ByteString>;
  private readonly stopsAtMounts: Stops;

  constructor(
    private readonly roots: ResolvedRoots,
    private readonly removalRoots: RemovalRoots,
  ) {
    this.mountPoints = new Set(roots.mounts.points);
    this.mountNames = new Set(roots.mounts.points.map((point) => basename(point)).filter(Boolean));
    // Keep the directory reader from entering a directory that has the name of a mount point. The
    // reader notices a change of device by itself, but on an old kernel it cannot detect a bind
    // mount.
    this.stopsAtMounts = stopAtNames(this.mountNames);
  }

  stops(): Stops {
    return this.stopsAtMounts;
  }

  run(state: BlockState): Task | undefined {
    this.blocks.add(state.block);
    this.noteLeftOut(state);
    this.noteRoots(state);
    // Keep out of mount points, except for a root of the search, which the user has named
    // explicitly.
    if (state.block.mayHaveHoles && state.block.top.depth > 0) return this.stopAtMounts(state);
    return undefined;
  }

  /**
   * Whether this batch of entries comes from inside a directory that --whole is removing, and not
   * from the main search.
   */
  holds(block: Block): boolean {
    return this.blocks.has(block);
  }

  mustStay(parent: Directory, name: ByteString): boolean {
    return this.aboveLeftOut.has(parent, name) || this.aboveRoots.has(parent, name);
  }

  /**
   * Yields the contents of a directory that --whole is to remove. `announce` is called first: it
   * prints the directory's path or asks for confirmation, and returns whether to go on.
   */
  *take(
    whole: EntryRef,
    contents: Flow,
    remover: Remover,
    announce: (whole: EntryRef) => Promise<boolean>,
  ): Flow {
    const { block, index } = whole;
    if (this.isLinkGivenAsRoot(whole)) {
      // The scan follows a symbolic link that is given as a root. Skip such a link, or the contents
      // of its target would be removed.
      yield errorAt(whole, 'open', 'ELOOP', 'a link to a directory, so it is left alone');
      return;
    }
    if (!(yield* awaited(announce(whole)))) return;
    yield* contents;
    yield* awaited(remover.leaveBelow(block.depth(index)));
    const [parent, name] = [block.parent(index), block.rawName(index)];
    if (!this.mustStay(parent, name)) return;
    const reason = this.aboveLeftOut.has(parent, name)
      ? 'stays, with what is excluded, protected or mounted in it'
      : 'stays, since a root of the search lies in it';
    yield errorAt(whole, 'skip', 'ENOTEMPTY', reason);
  }

  private *stopAtMounts(state: BlockState): Task {
    const { block } = state;
    yield* stayOnFileSystem.run(state) ?? [];
    const barred = state
      .holes()
      .filter((index) => state.notEntered?.has(index) || this.isMountPoint(block, index));
    for (const index of barred) {
      state.doNotEnter(index);
      this.aboveLeftOut.add(block.parent(index));
      state.report(
        index,
        errorAt({ block, index }, 'open', 'EXDEV', 'a mount point, so it is left alone'),
      );
    }
    state.matches = without(state.matches ?? state.kept, barred);
  }

  private isMountPoint(block: Block, index: number): boolean {
    const name = block.rawName(index);
    if (!this.mountNames.has(name)) return false;
    const path = this.roots.realEntry(block.parent(index), name);
    return path === undefined || this.mountPoints.has(path);
  }

  private isLinkGivenAsRoot({ block, index }: EntryRef): boolean {
    const path =
      block.depth(index) === 0 && this.roots.realEntry(block.parent(index), block.rawName(index));
    return path ? statAt(path)?.isSymbolicLink() === true : false;
  }

  private noteLeftOut({ block, kept, matches = kept }: BlockState): void {
    if (matches.length === block.count) return;
    for (const index of without(allIndexes(block.count), matches))
      this.aboveLeftOut.add(block.parent(index));
    // The scan enters the ancestors of the --keep and --move-to folders without listing them as
    // results. Protect those ancestors from removal, even if the --move-to folder does not exist
    // yet.
    for (const index of block.ofTypes(1 << TypeCode.dir, without(kept, matches)))
      this.aboveLeftOut.add({ parent: block.parent(index), name: block.rawName(index) });
  }

  private noteRoots({ block, kept }: BlockState): void {
    const { metadata } = block;
    if (!this.removalRoots.mayBeAmongResults || !metadata) return;
    for (const index of kept)
      if (metadata.has(index) && this.removalRoots.has(metadata.identity(index)))
        this.aboveRoots.add(block.parent(index));
  }
}
