import { accessSync, closeSync, constants as fileConstants, readSync, statSync } from 'node:fs';
import type net from 'node:net';
import { constants } from 'node:os';
import type { Addon } from '../native/addon';
import { describeErrno } from '../system/errors';
import { encode } from '../system/text';
import type { Capture, Launcher, OutputFd } from './launcher';

/** Most commands end sooner, and what they wrote is then read without the cost of two sockets. */
const BRIEF_MS = 10;
const PIPE_CAPACITY = 64 * 1024;

interface Running {
  ticks: number;
  /** Starts to take its output, unless that has begun. */
  listen(): void;
  onExit(status: number): void;
}

function signalName(number: number): string {
  return (
    Object.entries(constants.signals).find(([, value]) => value === number)?.[0] ??
    `signal ${number}`
  );
}

function isRunnable(path: string): boolean {
  try {
    accessSync(path, fileConstants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Looks a program up once, in place of a failed exec for each directory and match. */
function programFinder(): (name: string) => string {
  const found = new Map<string, string>();
  return (name) => {
    if (name.includes('/')) return name;
    const path =
      found.get(name) ??
      process.env.PATH?.split(':')
        .map((directory) => `${directory || '.'}/${name}`)
        .find(isRunnable);
    found.set(name, path ?? name);
    return path ?? name;
  };
}

let room: Buffer | undefined;

function readsToEnd(pipe: number, fd: OutputFd, capture: Capture): boolean {
  room ??= Buffer.allocUnsafe(PIPE_CAPACITY);
  try {
    const size = readSync(pipe, room, 0, PIPE_CAPACITY, null);
    if (size > 0) capture.write(fd, Buffer.from(room.subarray(0, size)));
    return size === 0;
  } catch {
    return false; // Something still holds the other end.
  }
}

/** Returns a promise only if there is more to come. */
function empty(pipe: number, fd: OutputFd, capture: Capture): Promise<void> | undefined {
  if (pipe < 0) return undefined;
  if (readsToEnd(pipe, fd, capture) || readsToEnd(pipe, fd, capture)) return void closeSync(pipe);
  const { Socket } = require('node:net') as typeof net;
  return capture.drain(fd, new Socket({ fd: pipe, writable: false }));
}

export function nativeLauncher(addon: Addon): Launcher {
  const running = new Map<number, Running>();
  const findProgram = programFinder();
  // It also keeps the event loop going, which a signal's handler does not.
  setInterval(() => {
    for (const command of running.values()) if (++command.ticks === 2) command.listen();
  }, BRIEF_MS);
  process.on('SIGCHLD', () => {
    for (const [pid, command] of running) {
      const status = addon.reap(pid);
      if (status === undefined) continue;
      running.delete(pid);
      command.onExit(status);
    }
  });

  return (words, { sharesInput, sharesOutput }, capture) => {
    const file = findProgram(words[0]);
    const start = (...all: string[][]): number[] =>
      addon.start(encode(`${all.flat().join('\0')}\0`), sharesInput, sharesOutput);
    let [pid, output, errors] = start([file], [...words]);
    // As execvp does, and so Node, find and xargs: a script without `#!` is one for sh.
    if (pid === -constants.errno.ENOEXEC)
      [pid, output, errors] = start(['/bin/sh', 'sh', '--', file], words.slice(1));
    if (pid < 0) throw Object.assign(new Error(), { errno: pid, code: describeErrno(pid).code });

    const ended = new Promise<number | string>((resolve, reject) => {
      let rest: (Promise<void> | undefined)[] | undefined;
      const listen = (): (Promise<void> | undefined)[] => {
        rest ??= [empty(output, 1, capture), empty(errors, 2, capture)];
        return rest;
      };
      const onExit = (status: number): void => {
        const outcome = status < 0 ? signalName(-status) : status;
        if (listen().some(Boolean)) Promise.all(listen()).then(() => resolve(outcome), reject);
        else resolve(outcome);
      };
      running.set(pid, { ticks: 0, listen, onExit });
    });
    return { pid, ended, isRunning: () => running.has(pid) };
  };
}
