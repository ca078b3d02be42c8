// Start with README.md in this folder: it has a map and a glossary.
import type { Block } from '../model/block';
import { Directory, type Identity } from '../model/directory';
import { TypeCode } from '../model/entry';
import { loopError, systemError } from '../model/errors';
import { Batch } from '../model/flow';
import type { Task } from '../model/request';
import { BlockState, type Step } from '../model/step-interface';
import { NO_STOPS } from '../model/stops';
import { InodeUniqueness, type Location, locationOf } from '../read/inodes';
import type { Reader, ReadFailure } from '../read/reader';
import { isVanished } from '../system/errors';
import { asPrefix } from '../system/paths';
import { followLinks, resolveUnknownTypes } from './built-in-steps';
import { Ancestors, DirectoryMap } from './identity';
import type { Progress, ScanPlan } from './plan';
import { isListedRoot, RootDeduplicator, type RootGroup, resolveRoots, rootErrors } from './roots';
import { type Content, type Part, Scheduler } from './scheduler';

/**
 * The maximum number of results in one batch, which bounds the work that a later stage does at a
 * time.
 */
const MAX_BATCH_SIZE = 4096;

/**
 * Receives each block of directory entries from the reader, and decides which entries to list and
 * which subdirectories to read.
 */
export class TreeScanner {
  readonly scheduler: Scheduler;
  /**
   * Removes repeated entries where roots overlap. Set by `findRoots`, only if an entry might be
   * listed twice.
   */
  deduplicator: RootDeduplicator | undefined = undefined;

  private readonly uniqueness = new InodeUniqueness();
  private readonly ancestors: Ancestors;
  private readonly rootDirectories = new DirectoryMap<true>(this.uniqueness);
  /** The directories entered so far. The `unique` option uses this set to enter each only once. */
  private readonly claimed = new DirectoryMap<true>(this.uniqueness);
  private readonly rootSteps: readonly Step[];
  private readonly entrySteps: readonly Step[];

  constructor(
    private readonly reader: Reader,
    private readonly plan: ScanPlan,
    private readonly progress: Progress,
  ) {
    this.scheduler = new Scheduler(reader, plan, progress, (part, block, more, failure) =>
      this.onBlock(part, block, more, failure),
    );
    this.ancestors = new Ancestors(
      this.uniqueness,
      (identity) => reader.stopAt(identity),
      plan.countsAsRoot,
    );
    const { nameExclusions, exclusions, filtering, siblingOrder } = plan;
    const typeSteps = [resolveUnknownTypes];
    if (plan.followSymlinks) typeSteps.push(followLinks(this.ancestors));
    this.rootSteps = [...typeSteps, ...filtering];
    this.entrySteps = [
      ...nameExclusions,
      ...typeSteps,
      ...exclusions,
      ...filtering,
      ...siblingOrder,
    ];
  }

  /** Looks up all roots before any root is listed, since one root may lie inside another. */
  *findRoots(): Generator<Promise<void>, RootGroup[], void> {
    const { scheduler } = this;
    const part = scheduler.add(undefined);
    const groups: RootGroup[] = [];
    scheduler.runTask(part, this.lookUpRoots(part, groups));
    while (!part.finished) yield* scheduler.advance();
    scheduler.take(part);
    return groups;
  }

  /** Starts the scan of a group of roots. The scan of the previous group must have ended. */
  start(group: RootGroup): Part {
    const part = this.scheduler.add(undefined);
    const { fields, minDepth } = this.plan;
    const state = new BlockState(group.block, fields, (index) =>
      isListedRoot(group.block, index, minDepth),
    );
    state.blockErrors = rootErrors(group);
    this.scheduler.deliver(part, this.runSteps(part, state, this.rootSteps));
    return part;
  }

  /**
   * Records the directory as entered, and returns false if another path reached it first. Calls
   * must come in tree order.
   */
  claim(directory: Directory): boolean {
    const { identity } = directory;
    if (!identity) return true;
    if (this.claimed.get(identity, locationOf(directory))) return false;
    this.claimed.set(identity, locationOf(directory), true);
    return true;
  }

  private *lookUpRoots(part: Part, groups: RootGroup[]): Task {
    const { plan, rootDirectories, reader } = this;
    const isNew = (identity: Identity, location: Location): boolean => {
      if (rootDirectories.get(identity, location)) return false;
      rootDirectories.set(identity, location, true);
      reader.stopAt(identity);
      return true;
    };
    for (const group of yield* resolveRoots(plan, isNew)) groups.push(group);
    this.deduplicator = yield* RootDeduplicator.create(groups, plan, this.uniqueness);
    this.scheduler.deliver(part, []);
  }

  private onBlock(part: Part, block: Block, more: boolean, failure: ReadFailure | undefined): void {
    const { scheduler, plan } = this;
    const top = part.top as Directory;
    block.top = top;
    const replacement = part.started ? undefined : this.replacementFor(top);
    if (replacement) {
      // Skip this directory: it is its own ancestor (a loop), or it is scanned through another
      // path. Clear its device and inode, so that `claim` does not record the directory as entered.
      top.identity = undefined;
      if (more) this.reader.cancel(part.slot);
      scheduler.release(block);
      scheduler.deliver(part, replacement);
      return;
    }

    part.directories += block.enteredCount + (!more && top.identity ? 1 : 0);
    const isDeepEnough = (index: number): boolean => block.depth(index) >= plan.minDepth;
    const state = new BlockState(
      block,
      plan.fields,
      top.depth < plan.minDepth ? isDeepEnough : undefined,
    );
    // With `childrenFirst`, the reader repeats a directory's entry after its contents. Only the
    // repeated entry is listed, so drop the first.
    if (plan.childrenFirst) state.exclude(block.enteredEntries());
    part.entries += state.kept.length;
    const contents = this.runSteps(part, state, this.entrySteps);
    // A subdirectory that vanished is ignored, but a root that vanished is an error: the user named
    // it.
    const isError = failure && (top.depth === 1 || !isVanished(failure.errno));
    if (isError && plan.reportsOn?.(top) !== false)
      contents.push(systemError(top.path, top.depth - 1, failure.operation, failure.errno));
    scheduler.deliver(part, contents, more);
  }

  /**
   * Checks a directory once its device and inode are known. Returns undefined if the directory
   * should be entered. Otherwise returns what to output in place of its contents: an error for a
   * loop, or an empty list if the directory is scanned under another path.
   */
  private replacementFor(directory: Directory): Content[] | undefined {
    const { identity, depth } = directory;
    if (!identity) return undefined;
    const ancestor = this.ancestors.find(identity, directory.parent as Directory, directory.name);
    if (ancestor && this.plan.reportsOn?.(directory) === false) return [];
    if (ancestor) return [loopError(directory.path, depth - 1, ancestor.path)];
    const { rootDirectories, claimed } = this;
    if (rootDirectories.isEmpty && claimed.isEmpty) return undefined;
    const location = locationOf(directory);
    const isOtherRoot = depth > 1 && rootDirectories.get(identity, location);
    return isOtherRoot || claimed.get(identity, location) ? [] : undefined;
  }

  /**
   * Runs the steps (exclusions, filters and sorting) on a block of entries, and returns the
   * results. If a step must wait for the file system, returns a `Part` as a placeholder for the
   * results.
   */
  private runSteps(parentPart: Part, state: BlockState, steps: readonly Step[]): Content[] {
    const { scheduler } = this;
    for (let next = 0; next < steps.length; next++) {
      const task = steps[next].run(state);
      if (!task) continue;
      const part = scheduler.add(parentPart, state.block);
      scheduler.hold(part, state.block);
      scheduler.runTask(part, this.resumeSteps(part, state, task, steps.slice(next + 1)));
      return [part];
    }
    const contents = this.finishBlock(parentPart, state);
    if (contents.length > 0) scheduler.hold(parentPart, state.block);
    return contents;
  }

  private *resumeSteps(part: Part, state: BlockState, task: Task, later: readonly Step[]): Task {
    yield* task;
    for (const step of later) yield* step.run(state) ?? [];
    this.scheduler.deliver(part, this.finishBlock(part, state));
  }

  private finishBlock(parentPart: Part, state: BlockState): Content[] {
    const { block } = state;
    const { maxDepth, childrenFirst } = this.plan;
    const isAtLimit = block.directoryCount === 1 && block.directory(0).depth >= maxDepth;
    if (isAtLimit && block.mayHold(TypeCode.dir)) this.progress.hitDepthLimit = true;
    const enter = isAtLimit ? undefined : (index: number) => this.enter(parentPart, block, index);
    const contents = layOut(state, enter, childrenFirst);
    this.scheduler.release(block);
    return contents;
  }

  /**
   * Starts to read a subdirectory that the reader did not descend into by itself. Returns undefined
   * if the subdirectory lies at the depth limit.
   */
  private enter(parentPart: Part, block: Block, index: number): Part | undefined {
    const { roots, maxDepth, readsSubtrees } = this.plan;
    if (block.depth(index) >= maxDepth) return undefined;
    const parent = block.parent(index);
    const name = block.rawName(index);
    const isRoot = parent.depth === 0;
    const top = isRoot
      ? new Directory(parent, name, roots ? asPrefix(name) : '')
      : parent.child(name);
    this.ancestors.remember(parent);

    const levels = readsSubtrees ? maxDepth - top.depth : 0;
    let stops = NO_STOPS;
    if (levels > 0) for (const step of this.entrySteps) stops += step.stops?.(top) ?? NO_STOPS;
    top.isFollowed = block.followed?.has(index) === true;
    const follow = isRoot || top.isFollowed;
    return this.scheduler.read(parentPart, block, index, { top, follow, levels, stops });
  }
}

/**
 * A point where the output of matches may be interrupted, to insert an error or a subdirectory's
 * contents.
 */
interface Break {
  readonly index: number;
  /** How many of the entries before `index` passed the filters. */
  readonly matchesBefore: number;
}

function findBreaks(
  { block, kept, matches = kept, errors }: BlockState,
  atEveryEntry: boolean,
): Break[] {
  const breaks: Break[] = [];
  for (let position = 0, matchesBefore = 0; position < kept.length; position++) {
    const index = kept[position];
    if (atEveryEntry || block.isHole(index) || errors?.has(index))
      breaks.push({ index, matchesBefore });
    if (matchesBefore < matches.length && matches[matchesBefore] === index) matchesBefore++;
  }
  return breaks;
}

/**
 * Arranges a block's results in the order of output: batches of matches, interleaved with errors
 * and with a placeholder `Part` for each subdirectory that is still to be read.
 */
function layOut(
  state: BlockState,
  enter: ((index: number) => Part | undefined) | undefined,
  childrenFirst: boolean,
): Content[] {
  const { block, kept, matches = kept, notEntered, errors, blockErrors = [] } = state;
  const contents: Content[] = [];
  let runStart = 0;
  /** Adds batches for the pending matches up to position `runEnd`, and then adds `item`. */
  const add = (runEnd: number, item?: Content): void => {
    for (; runStart < runEnd; runStart = Math.min(runStart + MAX_BATCH_SIZE, runEnd)) {
      contents.push(
        new Batch(block, matches, runStart, Math.min(runStart + MAX_BATCH_SIZE, runEnd)),
      );
    }
    if (item) contents.push(item);
  };

  let nextError = 0;
  const hasBreaks = errors || blockErrors.length > 0 || (enter && block.mayHaveHoles);
  for (const { index, matchesBefore } of hasBreaks
    ? findBreaks(state, blockErrors.length > 0)
    : []) {
    while (nextError < blockErrors.length && blockErrors[nextError].before <= index) {
      add(matchesBefore, blockErrors[nextError++].error);
    }
    const below = block.isHole(index) && !notEntered?.has(index) ? enter?.(index) : undefined;
    const after = matches[matchesBefore] === index ? matchesBefore + 1 : matchesBefore;
    if (below && childrenFirst) add(matchesBefore, below);
    if (errors?.has(index)) add(after, errors.get(index));
    if (below && !childrenFirst) add(after, below);
  }
  add(matches.length);
  for (const { error } of blockErrors.slice(nextError)) contents.push(error);
  return contents;
}
