// Before a file is removed or moved, proves that its path is not just a second path to a file that
// must be kept. The code calls the file to keep a "witness". If the checks in guard.ts cannot tell,
// the file to remove is renamed temporarily as a test. The test passes if every file to keep still
// exists after the rename.
import { lstat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { EntryRef } from '../model/block';
import { originals } from '../model/columns';
import { Batch } from '../model/flow';
import { describeErrno, errnoOf } from '../system/errors';
import { Condition } from '../system/event-loop';
import { asBuffer, type ByteString, folded, fromByteString } from '../system/text';
import { CachedViews } from './cached-views';
import type { Disposal, Outcome, RemovalContext } from './context';
import { haveSameBytes, isReadable } from './file-contents';
import { Guard, mayBeItself, type Witness } from './guard';
import type { Interruption } from './interruption';
import { temporaryName } from './temporary-names';

/**
 * The maximum number of rename tests that run at once. A test renames a file to prove that it is
 * not also one of the files to keep. Each test holds two descriptors, and may leave its file under
 * a temporary name if the process is killed.
 */
const MAX_EXPERIMENTS = 8;

interface ProofOptions {
  readonly search: RemovalContext;
  readonly disposal: Disposal;
  /** The action's name in messages: `removing` or `moving`. */
  readonly verb: string;
  /**
   * Delays interrupts while a file has a temporary name. Undefined in a dry run, which renames
   * nothing.
   */
  readonly interruption: Interruption | undefined;
}

export class ProvingDisposal implements Disposal {
  /** Counts the files that a dry run listed without the rename test that a real run would do. */
  untested = 0;
  /**
   * Two promises for each group of duplicates. `lastExperiment` settles when the latest rename test
   * on a file of the group has ended. `all` settles when all work on the group has ended.
   */
  private readonly turns = new WeakMap<
    object,
    { lastExperiment?: Promise<void>; all: Promise<void> }
  >();
  private readonly room = new Condition();
  private experiments = 0;
  private readonly guard: Guard;
  private cachedViews: CachedViews | undefined = undefined;

  constructor(private readonly options: ProofOptions) {
    this.guard = new Guard(options.search);
  }

  async dispose(entries: Batch): Promise<Outcome[]> {
    const { disposal } = this.options;
    const { block, selection, start } = entries;
    if (!this.guard.appliesIn(block.parent(selection[start]))) return disposal.dispose(entries);
    const outcomes: Outcome[] = [];
    for (const index of entries.indexes()) outcomes.push(await this.inTurn({ block, index }));
    return outcomes;
  }

  /**
   * Removes or moves a file, after waiting for any conflicting work. tsfind may briefly rename a
   * duplicate to prove that the duplicate and its original are separate files. The rename would
   * disturb the checks on other duplicates of that original, so those checks must not run
   * meanwhile.
   */
  private inTurn(file: EntryRef): Promise<Outcome> {
    const group = originals.get(file.block, file.index) ?? this;
    const { lastExperiment, all } = this.turns.get(group) ?? {};
    const isAlone = this.guard.mayFindWitnesses(file);
    const work = Promise.resolve(isAlone ? all : lastExperiment).then(() =>
      this.disposeOfOne(file),
    );
    const ended = Promise.allSettled([all, work]).then(() => {});
    this.turns.set(group, { lastExperiment: isAlone ? ended : lastExperiment, all: ended });
    return work;
  }

  private async disposeOfOne(file: EntryRef): Promise<Outcome> {
    const { interruption } = this.options;
    const found = await this.guard.inspect(file);
    if (found === 'gone') return found;
    if ('objection' in found) return this.refusal(file, found.objection);

    const { witnesses } = found;
    if (witnesses.length === 0) return this.handOn(file);
    if (interruption) {
      while (this.experiments >= MAX_EXPERIMENTS)
        await this.room.until(() => this.experiments < MAX_EXPERIMENTS);
      this.experiments++;
      const outcome = await interruption.delayedBy(() => this.experiment(file, witnesses));
      this.experiments--;
      this.room.notifyAll();
      return outcome;
    }
    const { metadata } = await this.options.search.requester.requestIn(
      file.block.parent(file.index),
      ['.'],
      { kind: 'mayWrite' },
    );
    if (metadata.error(0)) return this.cannotTest(file, witnesses, metadata.error(0));
    this.untested++;
    return this.handOn(file);
  }

  private async handOn({ block, index }: EntryRef, currentName?: ByteString): Promise<Outcome> {
    const [outcome] = await this.options.disposal.dispose(new Batch(block, [index]), currentName);
    return outcome;
  }

  private async experiment(file: EntryRef, witnesses: readonly Witness[]): Promise<Outcome> {
    const name = file.block.rawName(file.index);
    const aside = temporaryName(name, 'aside');
    this.guard.noteAction(file);
    const errno = await this.rename(file, name, aside);
    if (errno) {
      // Try to rename the file back. A file server may have done the first rename even though it
      // returned an error.
      await this.rename(file, aside, name);
      return describeErrno(errno).code === 'ENOENT'
        ? 'gone'
        : this.cannotTest(file, witnesses, errno);
    }

    const reason = await this.objectionAfterRename(file, aside, witnesses);
    const outcome = reason ? this.refusal(file, reason) : await this.handOn(file, aside);
    if (typeof outcome === 'string') return outcome;

    const failure = await this.rename(file, aside, name);
    if (!failure) return outcome;
    return {
      message: `${outcome.message}; it is now named ${fromByteString(aside)} (${describeErrno(failure).reason})`,
    };
  }

  private async objectionAfterRename(
    file: EntryRef,
    aside: ByteString,
    witnesses: readonly Witness[],
  ): Promise<string | undefined> {
    try {
      for (const witness of witnesses) {
        const hasSurvived = await this.survives(witness, file, aside);
        if (this.options.interruption?.isRequested) return 'interrupted';
        if (!hasSurvived) return mayBeItself(witness.shown);
      }
      return undefined;
    } catch (error) {
      return `it could not be tested (${describeErrno(errnoOf(error)).reason})`;
    }
  }

  /**
   * Whether the file to keep (`witness`) still exists now that `file` has the temporary name
   * `aside`. Checks both by reading and by looking up a name, because caches can hide the rename:
   * NFS may hide it from a read, and rclone from a lookup.
   */
  private async survives(witness: Witness, file: EntryRef, aside: ByteString): Promise<boolean> {
    const path = this.guard.relations.pathOf(file);
    const asidePath = join(dirname(path), aside);
    const mustStop = (): boolean => this.options.interruption?.isRequested === true;
    const isStillThere = witness.isOriginal
      ? await haveSameBytes(witness.path, asidePath, mustStop)
      : await isReadable(witness.path);
    this.cachedViews ??= new CachedViews(this.options.search.roots.mounts);
    if (!isStillThere || (await this.cachedViews.mayShow(witness.path, path))) return false;

    // If we renamed `a/x` and must keep `b/x`, then `a` and `b` may be the same directory. They are
    // the same if the temporary name now appears in `b`. Skip this check if the scan listed both
    // files in one directory, because the temporary name is bound to appear there.
    const original = witness.isOriginal ? originals.get(file.block, file.index) : undefined;
    const directory = file.block.parent(file.index);
    const isSibling = directory.depth > 0 && original?.block.parent(original.index) === directory;
    if (isSibling || folded(basename(witness.path)) !== folded(basename(path))) return true;
    return lstat(asBuffer(join(dirname(witness.path), aside))).then(
      () => false,
      ({ code }) => code === 'ENOENT',
    );
  }

  /** Renames an entry within its directory. Returns the errno, or 0 on success. */
  private async rename(
    { block, index }: EntryRef,
    name: ByteString,
    newName: ByteString,
  ): Promise<number> {
    const response = await this.options.search.requester.requestIn(block.parent(index), [name], {
      kind: 'rename',
      newName,
    });
    return response.metadata.error(0);
  }

  private cannotTest(file: EntryRef, [{ shown }]: readonly Witness[], errno: number): Outcome {
    const { code, reason } = describeErrno(errno);
    // On a read-only mount, leave the failed rename out of the message, since the file could not
    // have been removed anyway.
    const detail = code === 'EROFS' ? '' : `, and cannot be renamed to find out (${reason})`;
    return this.refusal(file, mayBeItself(shown) + detail);
  }

  private refusal({ block, index }: EntryRef, reason: string): Outcome {
    return { message: `not ${this.options.verb} ${block.path(index)}: ${reason}` };
  }
}
