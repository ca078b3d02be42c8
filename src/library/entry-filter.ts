// Applies a filter to entries one at a time, outside a scan.
import { sep } from 'node:path';
import { type EntryType, TypeCode } from '../core/entry-type';
import type { ScanError } from '../core/errors';
import { ListedEntry } from '../core/listed-entry';
import type { Listing } from '../core/listing';
import { loneListing } from '../core/lone-listing';
import { BASIC_FIELDS } from '../core/metadata';
import { Review } from '../core/review';
import { pathBytes } from '../core/values';
import { callerJudgeOf } from '../filter/caller-tests';
import type { Filter } from '../filter/filter';
import { FilterPlan } from '../filter/planner';
import { inquireByPath } from '../read/lone-inquiry';
import { resolveUnknownTypes } from '../scan/true-types';

/** The least that a source of your own must say about an entry. */
export interface SourceEntry {
  readonly path: string;
  readonly bytes?: Uint8Array;
  /** Left out, it is looked up. */
  readonly type?: EntryType;
  /** Left out, all of the path counts as below the root. */
  readonly depth?: number;
}

function listingFor(entry: SourceEntry): Listing {
  const { path, bytes, type = 'unknown', depth } = entry;
  const base = entry instanceof ListedEntry ? ListedEntry.placeOf(entry)[0].folder.base : '';
  const levels =
    depth ??
    path
      .replaceAll(sep, '/')
      .split('/')
      .filter((name) => name && name !== '.').length;
  const listing = loneListing(pathBytes(bytes ?? path), TypeCode[type], levels, base);
  // If what is there is a link and the entry says otherwise, its source has followed it.
  if (type !== 'link' && type !== 'unknown') listing.followed = new Set([0]);
  return listing;
}

/**
 * Gives what is to take an entry's place: itself if it passes, and any error met in finding out.
 * @internal
 */
export function entryFilter(
  filter: Filter,
): <Source extends SourceEntry>(entry: Source) => Promise<(Source | ScanError)[]> {
  const plan = new FilterPlan(filter, {});
  const judge = callerJudgeOf(plan.step);
  return async (entry) => {
    if (entry instanceof ListedEntry && !plan.fetches) {
      return (await judge(...ListedEntry.placeOf(entry))) ? [entry] : [];
    }
    const review = new Review(listingFor(entry), BASIC_FIELDS | plan.fields);
    for (const rule of [resolveUnknownTypes, plan.rule]) {
      const inquiry = rule(review);
      if (inquiry) await inquireByPath(review.listing, inquiry);
    }
    const passes = review.matches?.length === 1 && (await judge(review.listing, 0));
    return [...(passes ? [entry] : []), ...(review.problems?.values() ?? [])];
  };
}
