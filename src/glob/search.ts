// Plans and runs the directory scan for a call of the glob API.
import { TypeCode } from '../model/entry';
import type { ScanError } from '../model/errors';
import { Batch, type Flow } from '../model/flow';
import { BASIC_FIELDS, IDENTITY_FIELDS } from '../model/metadata';
import type { Step } from '../model/step-interface';
import { addonOf, defaultEngine, defaultWorkers } from '../read/engine';
import type { Reader } from '../read/reader';
import { ResolvedRoots } from '../read/resolved-roots';
import { scanFlow } from '../scan/flow';
import { Progress, type ScanPlan } from '../scan/plan';
import { isShortage } from '../system/errors';
import { awaited, EventLoopYielder, type Pausing } from '../system/event-loop';
import { isFsIntercepted } from '../system/host';
import { type ByteString, toByteString } from '../system/text';
import type { Settings } from './options';
import { allMatchers, type PathMatcher } from './path-matchers';
import { PathMaker } from './paths';
import { type NormalizedPatterns, readPatterns } from './patterns';
import { PatternStep, typeStep } from './select-matches';
import { State } from './states';

type CallStyle = 'blocking' | 'async';

function matchesTop({ components, confirm }: PathMatcher): boolean {
  return components.every((component) => component.repeats) && confirm?.('') !== false;
}

function gitignoreStep(base: ByteString): Step {
  const { IgnoreStep } = require('../ignore/apply-rules') as typeof import('../ignore/apply-rules');
  return new IgnoreStep([], base, true);
}

function adapterReader(fs: Settings['fs'], waiting: CallStyle): (() => Reader) | undefined {
  if (!fs) return undefined;
  const { AdapterReader } = require('./adapter-reader') as typeof import('./adapter-reader');
  return () => new AdapterReader(fs, waiting === 'blocking');
}

/** Builds the scanner's plan for a glob. Returns undefined if nothing can match. */
function planScan(
  settings: Settings,
  patterns: NormalizedPatterns,
  waiting: CallStyle,
): { plan: ScanPlan; paths: PathMaker } | undefined {
  const { followSymbolicLinks, gitignore } = settings;
  const { toCwd, toStart } = patterns;
  const { wanted, ignored } = allMatchers(patterns, settings);
  const listsRoot = toStart.length === 0 && wanted.some(matchesTop) && !ignored.some(matchesTop);
  const state = toStart.reduce((above, name) => above.below(name), State.atTop(wanted, ignored));
  const maxDepth = state.isAlive ? settings.deep + 1 + toCwd.length - toStart.length : 0;
  if (maxDepth < (listsRoot ? 0 : 1)) return undefined;

  // If the host program has patched node:fs, read through node:fs, as tinyglobby does. Setting the
  // `fs` option to an empty object makes every call fall back to node:fs.
  const isIntercepted = isFsIntercepted();
  const fs = settings.fs ?? (isIntercepted ? {} : undefined);
  // For a single directory, avoid the native engine: starting its threads takes longer than the
  // read.
  const isSmall = (maxDepth <= 1 || state.seemsLast) && !gitignore;
  const engine = fs || (isSmall && !process.env.TSFIND_ENGINE) ? 'portable' : defaultEngine();
  const paths = new PathMaker(settings, patterns, listsRoot, addonOf(engine));
  const pathToRoot = toStart.map((name) => `${name}/`).join('');
  const byName = new PatternStep(state, pathToRoot, followSymbolicLinks);
  const base = toByteString(settings.cwd);
  const plan: ScanPlan = {
    roots: paths.root === '' ? undefined : [toByteString(paths.root)],
    trustsRoot: !listsRoot,
    resolvedRoots: new ResolvedRoots(undefined, base),
    base,
    minDepth: 1,
    maxDepth,
    followSymlinks: followSymbolicLinks,
    countsAsRoot: byName.countsAsRoot,
    unique: false,
    sorted: true,
    wholeDirectories: gitignore,
    readsSubtrees: true,
    depthFirst: true,
    childrenFirst: false,
    shouldDescend: [],
    nameExclusions: [byName],
    exclusions: gitignore ? [gitignoreStep(base)] : [],
    filtering: [typeStep(settings, listsRoot)],
    siblingOrder: [],
    fields: BASIC_FIELDS | (followSymbolicLinks ? IDENTITY_FIELDS : 0),
    statTypes: 1 << TypeCode.unknown,
    engine,
    isIntercepted,
    ownReader: adapterReader(fs, waiting),
    workers: defaultWorkers(engine),
    mayAddWorkers: true,
    waiting,
  };
  return { plan, paths };
}

/**
 * Ends the stream of results when the signal is aborted. The scan's threads are freed at once, even
 * if the caller never reads another result.
 */
function* untilAborted(flow: Flow, signal: AbortSignal): Flow {
  // A running generator cannot be closed, so track whether `flow` is suspended. The signal can fire
  // while `flow` is running, because the caller's custom `fs` functions may call `abort()`.
  let isSuspended = false;
  const close = (): void => {
    if (isSuspended) flow.return();
  };
  signal.addEventListener('abort', close);
  try {
    for (const item of flow) {
      if (signal.aborted) return;
      isSuspended = true;
      yield item;
      isSuspended = false;
    }
  } finally {
    signal.removeEventListener('abort', close);
  }
}

/**
 * Whether the error only says that a directory named in a pattern does not exist. Such an error is
 * not reported.
 */
function isMerelyAbsent({ depth, code }: ScanError, { toStart }: NormalizedPatterns): boolean {
  return depth === 0 && toStart.length > 0 && (code === 'ENOENT' || code === 'ENOTDIR');
}

/** Yields the matches in tree order, a batch at a time. */
export function* search(settings: Settings, waiting: CallStyle): Pausing<string[]> {
  const { signal, onError } = settings;
  const patterns = readPatterns(settings);
  if (settings.debug) console.log('[tsfind/glob]', JSON.stringify(patterns));
  const planned = signal?.aborted ? undefined : planScan(settings, patterns, waiting);
  if (!planned) return;

  const flow = scanFlow(planned.plan, new Progress());
  const yielder = new EventLoopYielder(waiting === 'blocking');
  for (const item of signal ? untilAborted(flow, signal) : flow) {
    if (item instanceof Promise) {
      yield yielder.during(item as Promise<void>) as Promise<void>;
    } else if (item instanceof Batch) {
      yield planned.paths.pathsOf(item);
      const pause = yielder.during(undefined);
      if (pause) yield pause;
    } else if (isShortage(item.code)) {
      throw item;
    } else if (onError && !isMerelyAbsent(item, patterns)) {
      if ((yield* awaited(onError(item))) === 'halt') throw item;
    }
  }
}
