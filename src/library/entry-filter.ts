// Applies a filter to entries one at a time, outside a scan.
import { sep } from 'node:path';
import type { Block } from '../core/block';
import { loneBlock } from '../core/block';
import { BlockState } from '../core/block-state';
import { type EntryType, TypeCode } from '../core/entry-type';
import type { ScanError } from '../core/errors';
import { ListedEntry } from '../core/listed-entry';
import { BASIC_FIELDS } from '../core/metadata';
import { pathBytes } from '../core/values';
import { callerJudgeOf } from '../filter/caller-tests';
import type { Filter } from '../filter/filter';
import { FilterPlan } from '../filter/planner';
import { inquireByPath } from '../read/lone-task';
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

function blockFor(entry: SourceEntry): Block {
  const { path, bytes, type = 'unknown', depth } = entry;
  const base = entry instanceof ListedEntry ? ListedEntry.placeOf(entry)[0].directory(0).base : '';
  const levels =
    depth ??
    path
      .replaceAll(sep, '/')
      .split('/')
      .filter((name) => name && name !== '.').length;
  const block = loneBlock(pathBytes(bytes ?? path), TypeCode[type], levels, base);
  // If what is there is a link and the entry says otherwise, its source has followed it.
  if (type !== 'link' && type !== 'unknown') block.followed = new Set([0]);
  return block;
}

/**
 * Gives what is to take an entry's place: itself if it passes, and any error met in finding out.
 * @internal
 */
export function entryFilter(
  filter: Filter,
): <Source extends SourceEntry>(entry: Source) => Promise<(Source | ScanError)[]> {
  const plan = new FilterPlan(filter, {});
  const judge = callerJudgeOf(plan.node);
  return async (entry) => {
    if (entry instanceof ListedEntry && !plan.fetches) {
      return (await judge(...ListedEntry.placeOf(entry))) ? [entry] : [];
    }
    const state = new BlockState(blockFor(entry), BASIC_FIELDS | plan.fields);
    for (const step of [resolveUnknownTypes, plan]) {
      const task = step.run(state);
      if (task) await inquireByPath(state.block, task);
    }
    const passes = state.matches?.length === 1 && (await judge(state.block, 0));
    return [...(passes ? [entry] : []), ...(state.errors?.values() ?? [])];
  };
}
