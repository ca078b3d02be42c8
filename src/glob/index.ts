/// <reference types="node" preserve="true" />

// The entry point `tsfind/glob`. Every export of this file must keep working in later releases.
import { AsyncIteration } from '../library/iteration';
import { finishAsync, finishBlocking, type Pausing } from '../system/event-loop';
import { whenAdmitted } from './admission';
import { type GlobOptions, type Settings, settingsOf } from './options';
import { search } from './search';

export type { FileSystemAdapter, GlobOptions } from './options';
export { convertPathToPattern, escapePath, isDynamicPattern } from './syntax';

type Patterns = string | readonly string[];
type Options = Omit<GlobOptions, 'patterns'>;

const MAX_ARGUMENTS = 10_000;

function* allOf(found: Pausing<string[]>): Pausing<never, string[]> {
  const pieces: string[][] = [];
  for (const item of found) {
    if (item instanceof Promise) yield item;
    else pieces.push(item);
  }
  // Join the arrays with `concat`, because `flat` takes ten times as long.
  let all: string[] = [];
  for (let start = 0; start < pieces.length; start += MAX_ARGUMENTS)
    all = all.concat(...pieces.slice(start, start + MAX_ARGUMENTS));
  return all;
}

function* oneByOne(settings: Settings): Pausing<string> {
  for (const item of search(settings, 'async')) {
    if (item instanceof Promise) yield item;
    else for (let at = 0; at < item.length && !settings.signal?.aborted; at++) yield item[at];
  }
}

/** Returns the paths that match any of the patterns, in tree order. */
export function glob(patterns: Patterns, options?: Options): Promise<string[]>;
/** @deprecated Give the patterns as the first argument. */
export function glob(options: GlobOptions): Promise<string[]>;
export async function glob(first: Patterns | GlobOptions, options?: Options): Promise<string[]> {
  const settings = settingsOf(first, options);
  const run = (): Promise<string[]> => finishAsync(allOf(search(settings, 'async')));
  // A glob with a callback bypasses the limit on concurrent globs. The callback may wait for a
  // second glob, which would deadlock if the second glob were queued behind this one.
  return settings.fs || settings.onError ? run() : whenAdmitted(run);
}

/** Like `glob`, but blocks the thread. */
export function globSync(patterns: Patterns, options?: Options): string[];
/** @deprecated Give the patterns as the first argument. */
export function globSync(options: GlobOptions): string[];
export function globSync(first: Patterns | GlobOptions, options?: Options): string[] {
  return finishBlocking(allOf(search(settingsOf(first, options), 'blocking')));
}

/** Like `glob`, but yields each path as soon as it is known. Leaving the loop ends the search. */
export function globStream(patterns: Patterns, options?: Options): AsyncIterableIterator<string> {
  return new AsyncIteration(oneByOne(settingsOf(patterns, options)));
}
