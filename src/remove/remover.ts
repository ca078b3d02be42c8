// Carries out --delete and --move-to. The remover gets the results that the search would print, in
// the same order, but removes each directory only after the directory's contents. The filters have
// already tested a directory before anything in it is removed.
import { sizeOf } from '../content/versions';
import type { Block, EntryRef } from '../model/block';
import { originals } from '../model/columns';
import type { Directory, Identity } from '../model/directory';
import { TypeCode } from '../model/entry';
import { Batch } from '../model/flow';
import type { Consumer } from '../print/output';
import { Condition } from '../system/event-loop';
import type { ByteString } from '../system/text';
import type { Disposal } from './context';
import type { EmptiedDirectories } from './emptied';
import type { RemovalRoots } from './roots';

/**
 * MAX_NAMES is the most files that one request removes. MAX_PENDING is the most requests that may
 * be unfinished.
 */
const MAX_NAMES = 128;
const MAX_PENDING = 256;
/**
 * If the oldest unfinished removal is this many directory levels deeper than a new removal, the new
 * removal waits. This keeps reopening a directory cheap. The addon can follow `..` from an open
 * descendant, but only for a limited number of levels. Beyond that, the addon must reopen the whole
 * path from the root.
 */
const MAX_LEVELS_AHEAD = 24;

/** Asks the user before each removal. */
export interface Approval {
  /** Whether the user is still asked about each removal. False after the answer "all". */
  readonly isAsking: boolean;
  readonly hasQuit: boolean;
  allows(entry: EntryRef): boolean;
}

interface RemoverOptions {
  readonly disposal: Disposal;
  readonly isDryRun: boolean;
  /** Whether each removal or move must end before the next begins. */
  readonly isSerial: boolean;
  readonly approval: Approval | undefined;
  readonly emptied: EmptiedDirectories | undefined;
  /** Tells which directories must not be removed. Set only under --whole. */
  readonly wholes: { mustStay(parent: Directory, name: ByteString): boolean } | undefined;
  /**
   * The search's roots, which are never removed. If a root may be among the results, each result
   * must carry its device and inode, so that the root can be recognized.
   */
  readonly roots: RemovalRoots;
  report(message: string): void;
}

/** One directory on the path from a root down to the current result. */
interface Level {
  readonly name: ByteString;
  /** The scanner's object for this directory. Undefined until a result inside the directory arrives. */
  directory: Directory | undefined;
  /** The directory's own entry, if the directory is itself a result. */
  readonly listed: Batch | undefined;
  /** Settles when all removals started so far in this directory have ended. */
  work: Promise<unknown>;
  removed: number;
  /**
   * Whether the directory is known to still contain an entry. This is set when the user declines to
   * remove an entry. Under --whole, it is also set when a removal fails.
   */
  holdsRemains: boolean;
}

function hintFor(message: string): string {
  return message.endsWith(': directory not empty')
    ? ' (--whole takes a directory with its contents)'
    : '';
}

function newLevel(name: ByteString, directory?: Directory, listed?: Batch): Level {
  return { name, directory, listed, work: Promise.resolve(), removed: 0, holdsRemains: false };
}

export class Remover implements Consumer {
  failures = 0;
  /**
   * The totals of what has been removed or moved, or would be in a dry run. Bytes are counted only
   * for the duplicate files that --extra-copies finds.
   */
  readonly done = { count: 0, bytes: 0 };
  /**
   * The directories that contain the current result, outermost first. Level 0 is the directory that
   * holds the root, and level 1 is the root.
   */
  private readonly levels: Level[] = [];
  private readonly condition = new Condition();
  /** The depths of the removals whose outcome has not been reported yet, oldest first. */
  private readonly pending: number[] = [];
  /**
   * A chain of promises that prints the messages in result order, though removals may end in any
   * order.
   */
  private reports: Promise<void> = Promise.resolve();
  private fatal: { error: unknown } | undefined = undefined;

  constructor(private readonly options: RemoverOptions) {}

  get hasQuit(): boolean {
    return this.options.approval?.hasQuit ?? false;
  }

  async take(batch: Batch): Promise<void> {
    const { block, selection, end } = batch;
    for (let start = batch.start, next = start + 1; start < end && !this.hasQuit; start = next++) {
      const index = selection[start];
      const level = await this.moveTo(block.parent(index));
      if (block.type(index) === TypeCode.dir) {
        this.levels.push(newLevel(block.rawName(index), undefined, new Batch(block, [index])));
        continue;
      }
      if (this.isRoot(block, index)) continue;
      const last = Math.min(end, start + (this.options.approval?.isAsking ? 1 : MAX_NAMES));
      while (next < last && this.mayJoin(block, index, selection[next])) next++;
      const files = new Batch(block, selection, start, next);
      await this.start(level, () => this.remove(files, level));
    }
  }

  async finish(isComplete: boolean): Promise<void> {
    if (isComplete) await this.leaveBelow(-1);
  }

  idle(): Promise<void> {
    return this.until(() => this.pending.length === 0);
  }

  private mayJoin(block: Block, first: number, index: number): boolean {
    const isSibling = block.parentRow(index) === block.parentRow(first);
    return isSibling && block.type(index) !== TypeCode.dir && !this.isRoot(block, index);
  }

  /**
   * Whether an entry is a root directory, or a link that was given as a root and leads to a
   * directory.
   */
  private isRoot(block: Block, index: number): boolean {
    const { metadata } = block;
    const type = block.type(index);
    if (type !== TypeCode.dir && type !== TypeCode.link) return false;
    if (block.depth(index) === 0) return type === TypeCode.dir;
    const { roots } = this.options;
    return (
      roots.mayBeAmongResults &&
      metadata?.has(index) === true &&
      roots.has(metadata.identity(index))
    );
  }

  /**
   * Makes `target` the current directory: leaves the directories that do not contain `target`, and
   * enters the directories down to it.
   */
  private async moveTo(target: Directory): Promise<Level> {
    const { levels } = this;
    const entered: Directory[] = [];
    let known: Directory | undefined = target;
    for (; known && !this.isOpen(known); known = known.parent) entered.push(known);
    if (known) levels[known.depth].directory = known;
    await this.leaveBelow(known?.depth ?? -1);
    for (const directory of entered.reverse()) levels.push(newLevel(directory.name, directory));
    return levels[target.depth];
  }

  private isOpen(directory: Directory): boolean {
    const { depth, name, parent } = directory;
    const level = this.levels[depth];
    if (level?.directory) return level.directory === directory;
    return level?.name === name && this.levels[depth - 1].directory === parent;
  }

  /**
   * Pops the directories deeper than `depth` off `levels`, and starts removing any of them that
   * should be removed. Directories are removed only here, so that their contents go first.
   */
  async leaveBelow(depth: number): Promise<void> {
    const { levels } = this;
    while (levels.length > depth + 1) {
      const level = levels.pop() as Level;
      const parent = levels.at(-1);
      if (parent) await this.start(parent, () => this.removeDirectory(level, parent));
    }
  }

  private async removeDirectory(level: Level, parent: Level): Promise<string[]> {
    const { emptied, roots, isDryRun, wholes } = this.options;
    const { directory, listed, name } = level;
    await level.work;
    parent.holdsRemains ||= level.holdsRemains;
    const isRoot = listed
      ? this.isRoot(listed.block, listed.selection[0])
      : directory?.depth === 1 || roots.has(directory?.identity as Identity);
    if (level.holdsRemains || isRoot || wholes?.mustStay(parent.directory as Directory, name))
      return [];

    const isEmptied = emptied?.isEmptied(parent.directory as Directory, name, level.removed);
    const entry = listed ?? (isEmptied && emptied?.candidate(parent.directory as Directory, name));
    // A dry run prints a directory that passed the filters even if entries would remain in it. A
    // real run could not remove that directory, so do not count it as removed from its parent.
    if (isDryRun && isEmptied === false && listed) parent.removed--;
    return entry ? this.remove(entry, parent) : [];
  }

  /**
   * Removes one directory, or several non-directories that share a parent. Returns the error
   * messages.
   */
  private async remove(batch: Batch, parent: Level): Promise<string[]> {
    const { disposal, approval, wholes } = this.options;
    const { block } = batch;
    const indexes = batch.indexes();
    // Ask before the safety checks, because files may change while the user takes time to answer.
    if (approval?.allows({ block, index: indexes[0] }) === false) {
      parent.holdsRemains = true;
      return [];
    }
    return (await disposal.dispose(batch)).flatMap((outcome, row) => {
      if (outcome === 'gone') return [];
      if (outcome !== 'done') {
        parent.holdsRemains ||= wholes !== undefined;
        return outcome.message + (wholes ? '' : hintFor(outcome.message));
      }
      parent.removed++;
      this.done.count++;
      if (originals.has(block, indexes[row]))
        this.done.bytes += sizeOf({ block, index: indexes[row] });
      return [];
    });
  }

  /**
   * Waits until the limits on pending removals allow one more, and then starts the removal.
   * Removals run one at a time if each needs the user's confirmation.
   */
  private async start(level: Level, removal: () => Promise<string[]>): Promise<void> {
    const { isSerial, approval, report } = this.options;
    const { pending } = this;
    const depth = this.levels.length;
    const hasRoom = (): boolean =>
      !isSerial &&
      !approval?.isAsking &&
      pending.length < MAX_PENDING &&
      pending[0] - depth < MAX_LEVELS_AHEAD;
    await this.until(() => pending.length === 0 || hasRoom());
    pending.push(depth);
    const outcome = removal().catch((error) => {
      this.fatal ??= { error };
      return [];
    });
    level.work = level.work.then(() => outcome);
    this.reports = this.reports.then(async () => {
      for (const message of await outcome) {
        this.failures++;
        report(message);
      }
      pending.shift();
      this.condition.notifyAll();
    });
  }

  private async until(isReady: () => boolean): Promise<void> {
    await this.condition.until(() => this.fatal !== undefined || isReady());
    if (this.fatal) throw this.fatal.error;
  }
}
