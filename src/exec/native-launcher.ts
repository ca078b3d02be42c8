// Starts commands through the addon's posix_spawn, which can pass raw bytes.

import { accessSync, closeSync, constants as fileConstants, readSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import type { Addon } from '../native/addon';
import { describeErrno } from '../system/errors';
import { encode } from '../system/text';
import { type Capture, type Launcher, OUTPUTS, type OutputFd } from './launcher';
import { chunksOf } from './pipes';

/**
 * The interval of the timer that checks on running commands. tsfind starts reading a command's
 * output pipes after two ticks, or when the command exits. Most commands exit sooner than two
 * ticks, and their output can then be read directly, without creating a socket for each pipe.
 */
const TICK_MS = 10;
const PIPE_CAPACITY = 64 * 1024;
/**
 * A shell command that changes directory and then runs a program. This fallback is used if the C
 * library's posix_spawn cannot change directory. The caller appends the directory, then the program
 * and its arguments.
 */
const IN_DIRECTORY_BY_SHELL = ['/bin/sh', 'sh', '-c', 'CDPATH= cd -P -- "$0" && exec "$@"'];

let readBuffer: Buffer | undefined;

interface RunningCommand {
  ticks: number;
  /** Starts capturing the command's output, unless capturing has already begun. */
  startCapture(): void;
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

/**
 * Returns a function that searches the PATH for a program, and caches the result. Without the
 * cache, every command would try a failing exec in each earlier PATH entry.
 */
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

/** Reads one chunk from a command's pipe, and returns whether the output has ended. */
function readChunk(pipe: number, fd: OutputFd, capture: Capture): boolean {
  readBuffer ??= Buffer.allocUnsafe(PIPE_CAPACITY);
  try {
    const size = readSync(pipe, readBuffer, 0, PIPE_CAPACITY, null);
    if (size > 0) capture.write(fd, Buffer.from(readBuffer.subarray(0, size)));
    return size === 0;
  } catch {
    return false; // The pipe is empty, but its write end is still open.
  }
}

/** Captures all of a pipe's output. Returns a promise only if more output may come. */
function drainPipe(pipe: number, fd: OutputFd, capture: Capture): Promise<void> | undefined {
  if (pipe < 0) return undefined;
  if (readChunk(pipe, fd, capture) || readChunk(pipe, fd, capture)) return void closeSync(pipe);
  return capture.drain(fd, chunksOf(pipe));
}

let shared: Launcher | undefined;

/** All commands share a launcher, since each launcher adds a timer and a signal handler. */
export function nativeLauncher(addon: Addon): Launcher {
  shared ??= createLauncher(addon);
  return shared;
}

function createLauncher(addon: Addon): Launcher {
  const running = new Map<number, RunningCommand>();
  const findProgram = programFinder();
  // The timer also keeps the event loop alive, which a signal handler does not.
  setInterval(() => {
    for (const command of running.values()) if (++command.ticks === 2) command.startCapture();
  }, TICK_MS);
  process.on('SIGCHLD', () => {
    for (const [pid, command] of running) {
      const status = addon.reap(pid);
      if (status === undefined) continue;
      running.delete(pid);
      command.onExit(status);
    }
  });

  return ({ words, directory = '' }, streams, capture) => {
    for (const fd of streams.inherited) addon.keepOnExec(fd);
    const file = findProgram(words[0]);
    const start = (place: string, ...all: string[][]): number[] =>
      addon.start(
        encode(`${all.flat().join('\0')}\0`),
        encode(`${place}\0`),
        streams.sharesInput,
        OUTPUTS.indexOf(streams.output),
      );
    let [pid, output, errors] = start(directory, [file], [...words]);
    // If a script has no `#!` line, run it with sh. execvp does the same, and so do Node, find and
    // xargs.
    if (pid === -constants.errno.ENOEXEC)
      [pid, output, errors] = start(directory, ['/bin/sh', 'sh', '--', file], words.slice(1));
    if (pid === -constants.errno.ENOSYS && directory)
      [pid, output, errors] = start('', IN_DIRECTORY_BY_SHELL, [directory, file], words.slice(1));
    if (pid < 0) throw Object.assign(new Error(), { errno: pid, code: describeErrno(pid).code });

    const ended = new Promise<number | string>((resolve, reject) => {
      let drains: (Promise<void> | undefined)[] | undefined;
      const startCapture = (): (Promise<void> | undefined)[] => {
        drains ??= [drainPipe(output, 1, capture), drainPipe(errors, 2, capture)];
        return drains;
      };
      const onExit = (status: number): void => {
        const outcome = status < 0 ? signalName(-status) : status;
        if (startCapture().some(Boolean))
          Promise.all(startCapture()).then(() => resolve(outcome), reject);
        else resolve(outcome);
      };
      running.set(pid, { ticks: 0, startCapture, onExit });
    });
    return { pid, ended, isRunning: () => running.has(pid) };
  };
}
