// The interface for starting a command, and its implementation on Node's spawn.

import type childProcess from 'node:child_process';
import { once } from 'node:events';

/** Words and paths are decoded text. */
export interface Command {
  readonly words: readonly string[];
  /** Where it runs, if not in the working directory. The program must then have no relative path. */
  readonly directory?: string | undefined;
  /** For a command on extra copies: the files that stay, to be named in a question or a dry run. */
  readonly originals?: readonly (string | undefined)[];
}

/**
 * What becomes of stdout and stderr: they are ours, or they are captured, or stdout is discarded and
 * stderr is ours. In the order of `enum output` in src/native/unix/command.h.
 */
export const OUTPUTS = ['shared', 'captured', 'discarded'] as const;

export interface Streams {
  readonly sharesInput: boolean;
  readonly output: (typeof OUTPUTS)[number];
  /** Further descriptors, which the command gets under the same numbers. */
  readonly inherited: readonly number[];
}

export type OutputFd = 1 | 2;

export interface Capture {
  /** Takes output that has been read already. */
  write(fd: OutputFd, chunk: Buffer): void;
  /** Reads the rest of the output from a stream, with back-pressure. */
  drain(fd: OutputFd, stream: AsyncIterable<Buffer>): Promise<void>;
}

export interface Child {
  readonly pid: number;
  /** Resolves to the exit code or the signal's name, once all output has been captured. */
  readonly ended: Promise<number | string>;
  /** False once it has been reaped, after which its pid may be reused. */
  isRunning(): boolean;
}

/** If the command cannot start, the error has a `code`. */
export type Launcher = (
  command: Command,
  streams: Streams,
  capture: Capture,
) => Child | Promise<Child>;

/** Errors that are caused by the program, and so would repeat for every match. */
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

/** Node's spawn takes only text, so the caller must not pass words with invalid bytes. */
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
    if (child.pid === undefined) await once(child, 'spawn'); // Rejects with the reason.
  } catch (error) {
    // Node has sh run a script without `#!`, and Bun does not.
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
