// Chooses an engine, and creates its reader.

import { access } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Addon, HAS_UNIX_FUNCTIONS, loadAddon } from '../native/addon';
import { withVariable } from '../system/environment';
import { OptionError } from '../system/errors';
import { isLocal } from '../system/file-systems';
import { isFsIntercepted } from '../system/host';
import type { ByteString } from '../system/text';
import { NativeReader } from './native-reader';
import type { EngineReader, ReadOptions } from './reader';

export const ENGINES = ['native', 'portable'] as const;
export type Engine = (typeof ENGINES)[number];

/** Returns the name if it is that of an engine that can run here. */
export function checkEngine(name: string): Engine {
  if (name === 'portable') return name;
  if (name !== 'native') throw new OptionError(`the engines are ${ENGINES.join(' and ')}`);
  const addon = loadAddon();
  if (addon instanceof Error) {
    throw new OptionError(`the native engine is not available here (${addon.message})`);
  }
  return name;
}

/**
 * The engine of a search that names none. It is portable where the program intercepts `node:fs`. Otherwise
 * it is `TSFIND_ENGINE`, or else native if the addon loads.
 */
export function defaultEngine(): Engine {
  if (isFsIntercepted()) return 'portable';
  const named = process.env.TSFIND_ENGINE;
  if (!named) return loadAddon() instanceof Error ? 'portable' : 'native';
  try {
    return checkEngine(named);
  } catch (error) {
    throw new OptionError(`TSFIND_ENGINE=${named}: ${(error as Error).message}`);
  }
}

export function defaultWorkers(engine: Engine): number {
  // Most of a portable job's time is spent queueing for libuv, so it takes many to fill a thread.
  if (engine === 'portable') return 64;
  // Beyond eight, the one JavaScript thread is the limit.
  return Math.min(Math.max(availableParallelism(), 2), 8);
}

/** Undefined for the portable engine. */
export function addonOf(engine: Engine = defaultEngine()): Addon | undefined {
  const addon = engine === 'native' ? loadAddon() : undefined;
  if (addon instanceof Error) throw addon;
  return addon;
}

/** Undefined if commands must be started by Node. */
export function addonForCommands(engine: Engine | undefined): Addon | undefined {
  return HAS_UNIX_FUNCTIONS ? addonOf(engine) : undefined;
}

let portable: typeof import('./portable-reader') | undefined;

export function createReader(engine: Engine, options: ReadOptions): EngineReader {
  const addon = addonOf(engine);
  if (addon) return new NativeReader(addon, options);
  portable ??= require('./portable-reader') as typeof import('./portable-reader');
  return new portable.PortableReader(options);
}

/**
 * Enlarges libuv's thread pool. It has four threads unless UV_THREADPOOL_SIZE is set before its
 * first use. The pool belongs to the whole process, so the command calls this and the library does
 * not.
 */
export function widenThreadPool(
  workers: number,
  isExplicit: boolean,
  roots: readonly ByteString[] = ['.'],
): void {
  // On a local disk extra threads only contend, which costs a quarter of the time.
  const isNeeded =
    isExplicit || roots.some((root) => isLocal(Buffer.from(root, 'latin1')) === false);
  if (process.env.UV_THREADPOOL_SIZE || !isNeeded) return;
  // One more, so that hanging reads leave a thread to write with.
  withVariable('UV_THREADPOOL_SIZE', String(workers + 1), () => {
    access('', () => {}); // Any asynchronous call starts the pool.
  });
}
