import { access } from 'node:fs';
import type { ByteString } from '../core/text';
import { isLocal } from './local';

/**
 * libuv runs four reads at a time, unless a variable says otherwise when it is first given work. That
 * is for a program to decide, so the command calls this and the library does not.
 */
export function widenThreadPool(
  workers: number,
  wereAskedFor: boolean,
  roots: readonly ByteString[] = ['.'],
): void {
  // On a local disk more threads only take turns, which costs a quarter of the time.
  const isNeeded =
    wereAskedFor || roots.some((root) => isLocal(Buffer.from(root, 'latin1')) === false);
  if (process.env.UV_THREADPOOL_SIZE || !isNeeded) return;
  // One more, so that hanging reads leave a thread to write with.
  process.env.UV_THREADPOOL_SIZE = String(workers + 1);
  access('', () => {});
  delete process.env.UV_THREADPOOL_SIZE; // Commands must not inherit it.
}
