// Narrows a search to the way to one path, and watches what its own rules do there.
import { TypeCode } from '../core/entry-type';
import type { Folder } from '../core/folder';
import type { Listing } from '../core/listing';
import type { Inquiry } from '../core/question';
import type { NamedRule, Review } from '../core/review';
import type { Rules } from '../rules';
import { routeFrom } from './route';

/** An entry on the way to the path. */
export interface Waypoint {
  readonly listing: Listing;
  readonly index: number;
  readonly isPath: boolean;
  /** What a rule had against it. */
  objection?: string;
}

export class Witness {
  /** The last one under each root. */
  readonly furthest = new Map<Folder | undefined, Waypoint>();
  private readonly routes = new Map<string, string[] | undefined>();

  constructor(private readonly path: string) {}

  watching(rules: Rules): Rules {
    const narrow: NamedRule = {
      label: 'why',
      rule: (review) => review.exclude((index) => !this.waypointAt(review.listing, index)),
    };
    const watch = (named: NamedRule): NamedRule => ({
      ...named,
      rule: (review) => this.watch(named, review),
    });
    return {
      ...rules,
      screening: [narrow, ...rules.screening.map(watch)],
      exclusions: rules.exclusions.map(watch),
      selection: rules.selection.map(watch),
      statTypes: 0,
    };
  }

  waypointAt(listing: Listing, index: number): Waypoint | undefined {
    const { folder } = listing;
    let anchor = folder;
    let root: Folder | undefined;
    for (; anchor.parent; anchor = anchor.parent) root = anchor;
    const route = this.routeFrom(root ? root.path : listing.path(index));
    if (!route || (root && route[folder.depth - 1] !== listing.name(index))) return undefined;

    const known = this.furthest.get(anchor);
    if (known && known.listing.folder.depth > folder.depth) return undefined;
    const waypoint =
      known?.listing === listing
        ? known
        : { listing, index, isPath: folder.depth === route.length };
    this.furthest.set(anchor, waypoint);
    return waypoint;
  }

  private routeFrom(root: string): string[] | undefined {
    if (!this.routes.has(root)) this.routes.set(root, routeFrom(root, this.path));
    return this.routes.get(root);
  }

  private *watch(named: NamedRule, review: Review): Inquiry {
    const { listing } = review;
    const [index] = review.present;
    const waypoint = index === undefined ? undefined : this.waypointAt(listing, index);
    const wasMatch = review.matches?.length !== 0;
    yield* named.rule(review) ?? [];
    if (!waypoint || waypoint.objection) return;
    const isStopped = waypoint.isPath
      ? wasMatch && review.matches?.length === 0
      : listing.type(index) === TypeCode.dir && review.sealed?.has(index);
    if (review.present.length === 0 || isStopped)
      waypoint.objection = named.why?.(listing, index) ?? 'cannot be read';
  }
}
