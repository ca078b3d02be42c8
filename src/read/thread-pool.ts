import { access } from 'node:fs';

/**
 * libuv runs four reads at a time, unless a variable says otherwise when it is first given work. That
 * is for a program to decide, so the command calls this and the library does not.
 */
export function widenThreadPool(threads: number): void {
  if (process.env.UV_THREADPOOL_SIZE) return;
  // One more, so that hanging reads leave a thread to write with.
  process.env.UV_THREADPOOL_SIZE = String(threads + 1);
  access('', () => {});
  delete process.env.UV_THREADPOOL_SIZE; // Commands must not inherit it.
}
