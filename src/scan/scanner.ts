import { TypeCode } from '../core/entry-type';
import { loopError, meansVanished, ScanError, systemError } from '../core/errors';
import { Folder } from '../core/folder';
import type { Identity } from '../core/identity';
import { Listing } from '../core/listing';
import { BASIC_FIELDS, type FieldSet, IDENTITY_FIELDS } from '../core/metadata';
import type { Inquiry } from '../core/question';
import { Review, type Rule } from '../core/review';
import type { Reply } from '../read/reader';
import { Ancestors } from './ancestors';
import { type Descent, layOut } from './layout';
import type { Progress, ScanPlan } from './plan';
import { Repeats } from './repeats';
import { type Root, resolveRoots } from './roots';
import { DirectoryMap, locationOf, Sameness } from './sameness';
import { Schedule } from './schedule';
import { followLinks, resolveUnknownTypes } from './true-types';
import type { Content, Visit } from './visit';

interface RuleLists {
  readonly listed: readonly Rule[];
  readonly unlisted: readonly Rule[];
}

/** Decides, for each listing as it arrives, what in it is listed and what is entered. */
export class Scanner implements Descent {
  readonly schedule: Schedule;
  readonly childrenFirst: boolean;
  /** Its contents are the roots. */
  readonly top: Visit;
  /** Known once `top` has finished, where roots might be listed twice. */
  repeats: Repeats | undefined = undefined;

  private readonly fields: FieldSet;
  private readonly sameness = new Sameness();
  private readonly ancestors = new Ancestors(this.sameness);
  private readonly rootDirectories = new DirectoryMap<true>(this.sameness);
  private readonly rootFolders = new WeakMap<Visit, Folder>();
  /** With `unique`, the directories whose results have been released. */
  private readonly claimed = new DirectoryMap<true>(this.sameness);
  private readonly rootRules: RuleLists;
  private readonly entryRules: RuleLists;

  constructor(
    private readonly plan: ScanPlan,
    private readonly progress: Progress,
  ) {
    this.fields = BASIC_FIELDS | plan.fields | (plan.followSymlinks ? IDENTITY_FIELDS : 0);
    const typeRules = plan.followSymlinks
      ? [resolveUnknownTypes, followLinks(this.ancestors)]
      : [resolveUnknownTypes];
    const listsAfter = (rules: Rule[]): RuleLists => ({
      listed: [...rules, ...plan.selection, ...plan.arrangement],
      unlisted: [...rules, ...plan.arrangement],
    });
    this.rootRules = listsAfter(typeRules);
    this.entryRules = listsAfter([...plan.screening, ...typeRules, ...plan.exclusions]);
    this.childrenFirst = plan.childrenFirst;

    const statTypes = plan.statTypes | (1 << TypeCode.unknown);
    this.schedule = new Schedule(
      plan.engine,
      { ...plan, statTypes, fields: this.fields },
      progress,
      (visit, reply) => this.onListing(visit, reply),
    );
    this.top = this.schedule.addAnchor(new Folder(undefined, '', '', plan.base), undefined);
    this.schedule.pursue(this.top, this.startRoots());
  }

  private *startRoots(): Inquiry {
    const { plan, schedule, top } = this;
    const found = yield* resolveRoots(plan, this.fields, this.rootDirectories);
    const roots = found.filter((root): root is Root => !(root instanceof ScanError));
    const isListed = (root: Root): boolean => !root.isDirectory || plan.minDepth === 0;
    if (roots.length > 1 && roots.some(isListed))
      this.repeats = yield* Repeats.among(roots.filter(isListed), this.sameness);

    const contents = found.map((root) =>
      root instanceof ScanError ? root : schedule.addAnchor(root.listing.folder, top),
    );
    schedule.deliver(top, contents);
    for (const [position, root] of found.entries()) {
      if (root instanceof ScanError) continue;
      const anchor = contents[position] as Visit;
      this.rootFolders.set(anchor, new Folder(anchor.folder, root.path.name, root.path.segment));
      this.review(anchor, root.listing, isListed(root), undefined);
    }
  }

  enter(visit: Visit, listing: Listing, index: number): Visit {
    const isRoot = visit.folder.depth === 0;
    const folder =
      (isRoot && this.rootFolders.get(visit)) || visit.folder.child(listing.rawName(index));
    const follow = isRoot || listing.followed?.has(index) === true;
    return this.schedule.addChild(visit, folder, listing, index, follow);
  }

  /** Whether this is the first path to its directory. Calls must come in tree order. */
  claim(folder: Folder): boolean {
    const { identity } = folder;
    if (!identity) return true;
    if (this.claimed.get(identity, locationOf(folder))) return false;
    this.claimed.set(identity, locationOf(folder), true);
    return true;
  }

  private onListing(visit: Visit, reply: Reply): void {
    const { folder } = visit;
    const wasOpened = !reply.error || reply.failedStep !== 'open';
    if (wasOpened && !visit.entered) {
      const instead = this.refuse(folder, reply.identity);
      if (instead) {
        this.schedule.deliver(visit, instead);
        return;
      }
      folder.identity = reply.identity;
      this.ancestors.remember(reply.identity);
      visit.entered = true;
    }
    const listing = new Listing(folder, reply, reply.metadata);
    this.review(visit, listing, folder.depth >= this.plan.minDepth, reply);
  }

  /** What takes a directory's place if, now that its identity is known, it must not be entered. */
  private refuse(folder: Folder, identity: Identity): Content[] | undefined {
    const ancestor = this.ancestors.find(identity, folder.parent as Folder, folder.name);
    if (ancestor) return [loopError(folder.path, folder.depth - 1, ancestor.path)];
    const { rootDirectories, claimed } = this;
    if (rootDirectories.isEmpty && claimed.isEmpty) return undefined;
    const location = locationOf(folder);
    const isOtherRoot = folder.depth > 1 && rootDirectories.get(identity, location);
    return isOtherRoot || claimed.get(identity, location) ? [] : undefined;
  }

  /** Applies the rules, and concludes at once unless one of them needs the file system. */
  private review(
    visit: Visit,
    listing: Listing,
    isListed: boolean,
    reply: Reply | undefined,
  ): void {
    const review = new Review(listing, this.fields);
    if (!isListed) review.matches = [];
    const lists = reply ? this.entryRules : this.rootRules;
    const rules = isListed ? lists.listed : lists.unlisted;
    for (let next = 0; next < rules.length; next++) {
      const inquiry = rules[next](review);
      if (!inquiry) continue;
      const laterRules = rules.slice(next + 1);
      this.schedule.pursue(visit, this.reviewSlowly(visit, review, inquiry, laterRules, reply));
      return;
    }
    this.conclude(visit, review, reply);
  }

  private *reviewSlowly(
    visit: Visit,
    review: Review,
    pending: Inquiry,
    laterRules: readonly Rule[],
    reply: Reply | undefined,
  ): Inquiry {
    yield* pending;
    for (const rule of laterRules) yield* rule(review) ?? [];
    this.conclude(visit, review, reply);
  }

  private conclude(visit: Visit, review: Review, reply: Reply | undefined): void {
    const { folder } = visit;
    const mayDescend = folder.depth < this.plan.maxDepth;
    if (!mayDescend && review.listing.mayHold(TypeCode.dir)) this.progress.cutOff = true;
    const contents = layOut(visit, review, mayDescend ? this : undefined);
    // A root that has gone is an error: it was asked for by name.
    if (reply?.error && (folder.depth === 1 || !meansVanished(reply.error))) {
      contents.push(systemError(folder.path, folder.depth - 1, reply.failedStep, reply.error));
    }
    this.schedule.deliver(visit, contents, review.listing, reply?.more);
  }
}
