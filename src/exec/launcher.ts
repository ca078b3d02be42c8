// The interface for starting a command, and an implementation that uses Node's spawn.

import type childProcess from 'node:child_process';
import { once } from 'node:events';

/** A command to run. Its words and paths are decoded text, not byte strings. */
export interface Command {
  readonly words: readonly string[];
  /**
   * The directory to run the command in. The default is tsfind's working directory. If `directory`
   * is set, the program's path must not be relative.
   */
  readonly directory?: string | undefined;
  /**
   * With --extra-copies, the command acts on duplicate files. This array holds each duplicate's
   * original (the copy that is kept), to show in a confirmation prompt or a dry run.
   */
  readonly originals?: readonly (string | undefined)[];
}

/**
 * Where a command's output goes. `shared` uses tsfind's stdout and stderr, `captured` reads both
 * through pipes, and `discarded` drops stdout but shares stderr. The order matches `enum output` in
 * src/native/unix/command.h.
 */
export const OUTPUTS = ['shared', 'captured', 'discarded'] as const;

export interface Streams {
  readonly sharesInput: boolean;
  readonly output: (typeof OUTPUTS)[number];
  /** Extra descriptors that the command inherits, under the same numbers. */
  readonly inherited: readonly number[];
}

export type OutputFd = 1 | 2;

export interface Capture {
  /** Accepts a chunk of a command's output that has already been read. */
  write(fd: OutputFd, chunk: Buffer): void;
  /** Reads the rest of the output from a stream, with back-pressure. */
  drain(fd: OutputFd, stream: AsyncIterable<Buffer>): Promise<void>;
}

export interface Child {
  readonly pid: number;
  /** Resolves to the exit code or the signal's name, once all output has been captured. */
  readonly ended: Promise<number | string>;
  /**
   * Whether the process is still running. False once it has been reaped, after which its pid may be
   * reused.
   */
  isRunning(): boolean;
}

/** Starts a command. If the command cannot start, the launcher throws an error that has a `code`. */
export type Launcher = (
  command: Command,
  streams: Streams,
  capture: Capture,
) => Child | Promise<Child>;

/**
 * Errors that come from the program itself, not from its arguments. Such an error would repeat for
 * every match.
 */
const PROGRAM_FAILURES = [
  'ENOENT',
  'EACCES',
  'ENOEXEC',
  'ENOTDIR',
  'ELOOP',
  'ENAMETOOLONG',
  'EPERM',
  'EINVAL',
];

/** A command could not be started. */
export class LaunchError extends Error {
  constructor(
    program: string,
    readonly code: string,
    reason: string,
    readonly isProgramsFault: boolean = PROGRAM_FAILURES.includes(code),
  ) {
    super(
      `cannot run ${program}: ${code === 'ENOENT' && !program.includes('/') ? 'command not found' : reason}`,
    );
  }
}

/** Starts a command with Node's spawn, which takes only text. So every word must be valid UTF-8. */
export const portableLauncher = async (
  { words: [program, ...words], directory }: Command,
  { sharesInput, output, inherited }: Streams,
  capture: Capture,
  extra?: childProcess.SpawnOptions,
): Promise<Child> => {
  const { spawn } = require('node:child_process') as typeof childProcess;
  const errors = output === 'captured' ? 'pipe' : 'inherit';
  const stdio: (childProcess.IOType | number)[] = [
    sharesInput ? 'inherit' : 'ignore',
    output === 'discarded' ? 'ignore' : errors,
    errors,
  ];
  for (const fd of inherited) stdio[fd] = fd;
  const options = {
    ...extra,
    cwd: directory,
    stdio: Array.from(stdio, (stream) => stream ?? 'ignore'),
  };
  let child: childProcess.ChildProcess;
  try {
    child = spawn(program, words, options);
    // Without a pid the command has failed to start, so this wait rejects with the reason.
    if (child.pid === undefined) await once(child, 'spawn');
  } catch (error) {
    // Node uses sh to run a script that has no `#!` line. Bun does not, so under Bun this code
    // starts sh itself.
    if (!process.versions.bun || (error as NodeJS.ErrnoException).code !== 'ENOEXEC') throw error;
    child = spawn('/bin/sh', ['-c', 'exec "$0" "$@"', program, ...words], options);
    if (child.pid === undefined) await once(child, 'spawn');
  }

  const { stdout, stderr } = child;
  const parts = [
    once(child, 'exit'),
    stdout && capture.drain(1, stdout),
    stderr && capture.drain(2, stderr),
  ] as const;
  return {
    pid: child.pid as number,
    ended: Promise.all(parts).then(([[code, signal]]) => code ?? signal),
    isRunning: () => child.exitCode === null && child.signalCode === null,
  };
};
