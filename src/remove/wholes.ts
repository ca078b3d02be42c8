// The rules for removing or moving a directory with its contents. The contents reach the remover as
// ordinary results, so every other rule holds for them too.
import { basename } from 'node:path';
import type { Block, EntryRef } from '../model/block';
import type { Directory } from '../model/directory';
import { ScanError } from '../model/errors';
import type { Flow } from '../model/flow';
import type { Task } from '../model/request';
import { without } from '../model/selection';
import { allIndexes, type BlockState, type Step } from '../model/step-interface';
import { STOP_AT_NAMES_NOT_ASCII, type Stops, stopAtLiteral } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import { stayOnFileSystem } from '../scan/built-in-steps';
import { awaited } from '../system/event-loop';
import type { ByteString } from '../system/text';
import type { Remover } from './remover';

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

/** The last step for a whole's contents. It stops at mount points, and notes which directories must stay. */
export class Wholes implements Step {
  readonly label = 'stay out of mounts, and spare the directories above what is left out';
  /** By parent: the names of the directories that hold something that stays. */
  private readonly staying = new WeakMap<Directory, Set<ByteString>>();
  private readonly blocks = new WeakSet<Block>();
  private readonly mountPoints: ReadonlySet<ByteString>;
  private readonly mountNames: ReadonlySet<ByteString>;
  private readonly stopsAtMounts: Stops;

  constructor(private readonly roots: ResolvedRoots) {
    this.mountPoints = new Set(roots.mounts.points);
    this.mountNames = new Set(roots.mounts.points.map((point) => basename(point)).filter(Boolean));
    // The reader stops by itself at another device, but an old kernel does not tell it of a bind mount.
    this.stopsAtMounts =
      STOP_AT_NAMES_NOT_ASCII +
      [...this.mountNames].map((text) => stopAtLiteral({ text, placement: 'whole' })).join('');
  }

  stops(): Stops {
    return this.stopsAtMounts;
  }

  run(state: BlockState): Task | undefined {
    this.blocks.add(state.block);
    // A root may be a mount point: the user has named it.
    if (state.block.mayHaveHoles && state.block.top.depth > 0) return this.stopAtMounts(state);
    return this.noteWhatStays(state);
  }

  /** Whether the block holds a whole's own entry or its contents, and not results of the search. */
  holds(block: Block): boolean {
    return this.blocks.has(block);
  }

  mustStay(parent: Directory, name: ByteString): boolean {
    return this.staying.get(parent)?.has(name) === true;
  }

  /** `announce` asks about the whole or shows it, once for all of its contents, and says whether to go on. */
  *take(
    whole: EntryRef,
    contents: Flow,
    remover: Remover,
    announce: (whole: EntryRef) => Promise<boolean>,
  ): Flow {
    const { block, index } = whole;
    if (!(yield* awaited(announce(whole)))) return;
    yield* contents;
    yield* awaited(remover.leaveBelow(block.depth(index)));
    if (this.mustStay(block.parent(index), block.rawName(index)))
      yield errorAt(
        whole,
        'skip',
        'ENOTEMPTY',
        'stays, with what is excluded, protected or mounted in it',
      );
  }

  private *stopAtMounts(state: BlockState): Task {
    const { block } = state;
    yield* stayOnFileSystem.run(state) ?? [];
    const barred = state
      .holes()
      .filter((index) => state.notEntered?.has(index) || this.isMountPoint(block, index));
    for (const index of barred) {
      state.doNotEnter(index);
      state.report(
        index,
        errorAt({ block, index }, 'open', 'EXDEV', 'a mount point, so it is left alone'),
      );
    }
    state.matches = without(state.matches ?? state.kept, barred);
    this.noteWhatStays(state);
  }

  private isMountPoint(block: Block, index: number): boolean {
    const name = block.rawName(index);
    if (!this.mountNames.has(name)) return false;
    const path = this.roots.realEntry(block.parent(index), name);
    return path === undefined || this.mountPoints.has(path);
  }

  private noteWhatStays({ block, kept, matches = kept }: BlockState): undefined {
    if (matches.length === block.count) return;
    for (const index of without(allIndexes(block.count), matches)) {
      let up = block.parent(index);
      for (; up.parent && !this.mustStay(up.parent, up.name); up = up.parent)
        this.staying.set(
          up.parent,
          (this.staying.get(up.parent) ?? new Set<ByteString>()).add(up.name),
        );
    }
  }
}
