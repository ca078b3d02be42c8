import type { Block } from '../model/block';
import { Directory, type Identity } from '../model/directory';
import { TypeCode } from '../model/entry';
import { loopError, systemError } from '../model/errors';
import { Batch } from '../model/flow';
import type { Task } from '../model/request';
import { BlockState, type Step } from '../model/step';
import { NO_STOPS } from '../model/stops';
import type { Reader, ReadFailure } from '../read/reader';
import { isVanished } from '../system/errors';
import { asPrefix } from '../system/paths';
import { Ancestors, Devices, DirectoryMap, locationOf } from './identity';
import type { Progress, ScanPlan } from './plan';
import { errorsIn, isListedRoot, RootDeduplicator, type RootGroup, resolveRoots } from './roots';
import { type Content, type Part, Scheduler } from './scheduler';
import { followLinks, resolveUnknownTypes } from './steps';

/** Decides, for each block as it arrives, what in it is listed and which of its holes are read. */
export class TreeScanner {
  readonly scheduler: Scheduler;
  /** Known after `findRoots`, where roots might be listed twice. */
  deduplicator: RootDeduplicator | undefined = undefined;

  private readonly devices = new Devices();
  private readonly ancestors: Ancestors;
  private readonly rootDirectories = new DirectoryMap<true>(this.devices);
  /** With `unique`, the directories whose results have been released. */
  private readonly claimed = new DirectoryMap<true>(this.devices);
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
    this.ancestors = new Ancestors(this.devices, (identity) => reader.stopAt(identity));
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

  /** All roots are looked up before any is listed, since each may lie inside another. */
  *findRoots(): Generator<Promise<void>, RootGroup[], void> {
    const { scheduler } = this;
    const part = scheduler.add(undefined);
    const groups: RootGroup[] = [];
    scheduler.runTask(part, this.lookUpRoots(part, groups));
    while (!part.finished) yield* scheduler.advance();
    scheduler.take(part);
    return groups;
  }

  /** Starts on some roots. The scan of those before them must have ended. */
  start(group: RootGroup): Part {
    const part = this.scheduler.add(undefined);
    const { fields, minDepth } = this.plan;
    const state = new BlockState(group.block, fields, (index) =>
      isListedRoot(group.block, index, minDepth),
    );
    state.blockErrors = errorsIn(group);
    this.scheduler.deliver(part, this.decide(part, state, this.rootSteps));
    return part;
  }

  /** Whether this is the first path to its directory. Calls must come in tree order. */
  claim(directory: Directory): boolean {
    const { identity } = directory;
    if (!identity) return true;
    if (this.claimed.get(identity, locationOf(directory))) return false;
    this.claimed.set(identity, locationOf(directory), true);
    return true;
  }

  private *lookUpRoots(part: Part, groups: RootGroup[]): Task {
    const { plan, rootDirectories, reader } = this;
    const isNew = (identity: Identity, location: () => Buffer): boolean => {
      if (rootDirectories.get(identity, location)) return false;
      rootDirectories.set(identity, location, true);
      reader.stopAt(identity);
      return true;
    };
    for (const group of yield* resolveRoots(plan, isNew)) groups.push(group);
    this.deduplicator = yield* RootDeduplicator.among(groups, plan.minDepth, this.devices);
    this.scheduler.deliver(part, []);
  }

  private onBlock(part: Part, block: Block, more: boolean, failure: ReadFailure | undefined): void {
    const { scheduler, plan } = this;
    const top = part.top as Directory;
    block.top = top;
    const instead = part.started ? undefined : this.refuse(top);
    if (instead) {
      // It is not entered here, so it must not be claimed here.
      top.identity = undefined;
      if (more) this.reader.cancel(part.slot);
      scheduler.release(block);
      scheduler.deliver(part, instead);
      return;
    }

    part.directories += block.enteredCount + (!more && top.identity ? 1 : 0);
    part.entries += block.count;
    const isDeepEnough = (index: number): boolean => block.depth(index) >= plan.minDepth;
    const state = new BlockState(
      block,
      plan.fields,
      top.depth < plan.minDepth ? isDeepEnough : undefined,
    );
    const contents = this.decide(part, state, this.entrySteps);
    // A root that has gone is an error: it was asked for by name.
    if (failure && (top.depth === 1 || !isVanished(failure.errno)))
      contents.push(systemError(top.path, top.depth - 1, failure.operation, failure.errno));
    scheduler.deliver(part, contents, more);
  }

  /** What takes a directory's place if, now that its identity is known, it must not be entered. */
  private refuse(directory: Directory): Content[] | undefined {
    const { identity, depth } = directory;
    if (!identity) return undefined;
    const ancestor = this.ancestors.find(identity, directory.parent as Directory, directory.name);
    if (ancestor) return [loopError(directory.path, depth - 1, ancestor.path)];
    const { rootDirectories, claimed } = this;
    if (rootDirectories.isEmpty && claimed.isEmpty) return undefined;
    const location = locationOf(directory);
    const isOtherRoot = depth > 1 && rootDirectories.get(identity, location);
    return isOtherRoot || claimed.get(identity, location) ? [] : undefined;
  }

  /** Runs the steps. If one needs the file system, a new part stands for the block's contents. */
  private decide(holder: Part, state: BlockState, steps: readonly Step[]): Content[] {
    const { scheduler } = this;
    for (let next = 0; next < steps.length; next++) {
      const task = steps[next].run(state);
      if (!task) continue;
      const part = scheduler.add(holder, state.block);
      scheduler.hold(part, state.block);
      scheduler.runTask(part, this.decideLater(part, state, task, steps.slice(next + 1)));
      return [part];
    }
    const contents = this.conclude(holder, state);
    if (contents.length > 0) scheduler.hold(holder, state.block);
    return contents;
  }

  private *decideLater(part: Part, state: BlockState, task: Task, later: readonly Step[]): Task {
    yield* task;
    for (const step of later) yield* step.run(state) ?? [];
    this.scheduler.deliver(part, this.conclude(part, state));
  }

  private conclude(holder: Part, state: BlockState): Content[] {
    const { block } = state;
    const { maxDepth, childrenFirst } = this.plan;
    const isAtLimit = block.directoryCount === 1 && block.directory(0).depth >= maxDepth;
    if (isAtLimit && block.mayHold(TypeCode.dir)) this.progress.cutOff = true;
    const enter = isAtLimit ? undefined : (index: number) => this.enter(holder, block, index);
    const contents = layOut(state, enter, childrenFirst);
    this.scheduler.release(block);
    return contents;
  }

  /** Starts to read a hole, unless it lies at the depth limit. */
  private enter(holder: Part, block: Block, index: number): Part | undefined {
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
    const follow = isRoot || block.followed?.has(index) === true;
    return this.scheduler.read(holder, block, index, { top, follow, levels, stops });
  }
}

/** Bounds the work that a later stage does in one step. */
const MAX_BATCH = 4096;

/** An entry after which, or before which, something else may have to come. */
interface Break {
  readonly index: number;
  /** How many matches there are before it. */
  readonly passed: number;
}

function findBreaks({ block, kept, matches = kept, errors }: BlockState, atAll: boolean): Break[] {
  const breaks: Break[] = [];
  for (let position = 0, passed = 0; position < kept.length; position++) {
    const index = kept[position];
    if (atAll || block.isHole(index) || errors?.has(index)) breaks.push({ index, passed });
    if (passed < matches.length && matches[passed] === index) passed++;
  }
  return breaks;
}

/**
 * EventLoopYielder what the steps have decided into the order of output: runs of matches, broken by errors and
 * by the holes that `enter` starts to read. `childrenFirst` needs a block of one directory.
 */
function layOut(
  state: BlockState,
  enter: ((index: number) => Part | undefined) | undefined,
  childrenFirst: boolean,
): Content[] {
  const { block, kept, matches = kept, notEntered, errors, blockErrors = [] } = state;
  const contents: Content[] = [];
  let runStart = 0;
  /** Adds the matches before `runEnd`, and then the item. */
  const add = (runEnd: number, item?: Content): void => {
    for (; runStart < runEnd; runStart = Math.min(runStart + MAX_BATCH, runEnd)) {
      contents.push(new Batch(block, matches, runStart, Math.min(runStart + MAX_BATCH, runEnd)));
    }
    if (item) contents.push(item);
  };

  let nextError = 0;
  const hasBreaks = errors || blockErrors.length > 0 || (enter && block.mayHaveHoles);
  for (const { index, passed } of hasBreaks ? findBreaks(state, blockErrors.length > 0) : []) {
    while (nextError < blockErrors.length && blockErrors[nextError].before <= index) {
      add(passed, blockErrors[nextError++].error);
    }
    const below = block.isHole(index) && !notEntered?.has(index) ? enter?.(index) : undefined;
    const after = matches[passed] === index ? passed + 1 : passed;
    if (below && childrenFirst) add(passed, below);
    if (errors?.has(index)) add(after, errors.get(index));
    if (below && !childrenFirst) add(after, below);
  }
  add(matches.length);
  for (const { error } of blockErrors.slice(nextError)) contents.push(error);
  return contents;
}
