// Chooses the engine that reads directories (the native addon, or portable JavaScript), and creates
// that engine's reader.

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

/** Validates an engine's name. Throws unless the engine exists and can run on this system. */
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
 * Returns the default engine. A program that intercepts `node:fs` always gets the portable engine.
 * Any other program gets the engine that `TSFIND_ENGINE` names. If that variable is unset, the
 * engine is native if the addon loads, and portable if not.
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
  // In the portable engine, a job spends most of its time waiting in libuv's queue, so many jobs
  // are needed to keep a thread busy.
  if (engine === 'portable') return 64;
  // With more than eight workers, the single JavaScript thread is the bottleneck.
  return Math.min(Math.max(availableParallelism(), 2), 8);
}

/** Returns the addon if the engine is native, and undefined otherwise. */
export function addonOf(engine: Engine = defaultEngine()): Addon | undefined {
  const addon = engine === 'native' ? loadAddon() : undefined;
  if (addon instanceof Error) throw addon;
  return addon;
}

/**
 * Returns the addon if it can spawn commands on this platform, or undefined if Node must spawn
 * them.
 */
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
 * Enlarges libuv's thread pool, which has four threads unless UV_THREADPOOL_SIZE is set before its
 * first use. The pool belongs to the whole process, so the command calls this function and the
 * library does not.
 */
export function widenThreadPool(
  workers: number,
  isExplicit: boolean,
  roots: readonly ByteString[] = ['.'],
): void {
  // On a local disk, extra threads only contend with each other, which wastes a quarter of the
  // search's time.
  const isNeeded =
    isExplicit || roots.some((root) => isLocal(Buffer.from(root, 'latin1')) === false);
  if (process.env.UV_THREADPOOL_SIZE || !isNeeded) return;
  // Add one extra thread, so that output can still be written while all reads hang.
  withVariable('UV_THREADPOOL_SIZE', String(workers + 1), () => {
    access('', () => {}); // Any asynchronous call starts the pool.
  });
}
