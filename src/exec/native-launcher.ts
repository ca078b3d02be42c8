import { closeSync, readSync } from 'node:fs';
import type net from 'node:net';
import { constants } from 'node:os';
import { causeOf } from '../core/errors';
import { encode } from '../core/text';
import type { Addon } from '../native/addon';
import type { Capture, Launcher, OutputFd } from './child';

/** Most commands end sooner, and what they wrote is then read without the cost of two sockets. */
const BRIEF_MS = 10;
const PIPE_CAPACITY = 64 * 1024;

function signalName(number: number): string {
  return (
    Object.entries(constants.signals).find(([, value]) => value === number)?.[0] ??
    `signal ${number}`
  );
}

export function nativeLauncher(addon: Addon): Launcher {
  const running = new Map<number, (status: number) => void>();
  const room = Buffer.allocUnsafe(PIPE_CAPACITY);
  // A signal's handler does not keep the event loop going.
  const keepAlive = setInterval(() => {}, 2 ** 30).unref();
  process.on('SIGCHLD', () => {
    for (const [pid, onExit] of running) {
      const status = addon.reap(pid);
      if (status === undefined) continue;
      running.delete(pid);
      onExit(status);
    }
    if (running.size === 0) keepAlive.unref();
  });

  const reachesEnd = (pipe: number, fd: OutputFd, capture: Capture): boolean => {
    try {
      const size = readSync(pipe, room);
      if (size > 0) capture.write(fd, Buffer.from(room.subarray(0, size)));
      return size === 0;
    } catch {
      return false; // Something still holds the other end.
    }
  };
  const empty = (pipe: number, fd: OutputFd, capture: Capture): Promise<void> | void => {
    if (reachesEnd(pipe, fd, capture) || reachesEnd(pipe, fd, capture)) return closeSync(pipe);
    const { Socket } = require('node:net') as typeof net;
    return capture.drain(fd, new Socket({ fd: pipe, writable: false }));
  };

  return (words, { sharesInput, sharesOutput }, capture) => {
    const [pid, output, errors] = addon.start(
      encode(`${words.join('\0')}\0`),
      sharesInput,
      sharesOutput,
    );
    if (pid < 0) throw Object.assign(new Error(), { errno: pid, code: causeOf(pid).code });
    keepAlive.ref();

    const ended = new Promise<number | string>((resolve, reject) => {
      let emptied: Promise<unknown> | undefined = sharesOutput ? Promise.resolve() : undefined;
      const emptyBoth = (): Promise<unknown> => {
        emptied ??= Promise.all([empty(output, 1, capture), empty(errors, 2, capture)]);
        return emptied;
      };
      const patience = setTimeout(() => emptyBoth().catch(reject), BRIEF_MS);
      running.set(pid, (status) => {
        clearTimeout(patience);
        emptyBoth().then(() => resolve(status < 0 ? signalName(-status) : status), reject);
      });
    });
    return { pid, ended, isRunning: () => running.has(pid) };
  };
}
