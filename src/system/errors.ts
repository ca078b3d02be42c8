// Describes and classifies errno values, and defines the error for a bad option.
import { constants } from 'node:os';
import type util from 'node:util';

/** A bad value or a contradiction in a search, found before anything is read. */
export class OptionError extends Error {
  override readonly name = 'OptionError';
}

let cachedErrors: Map<number, [string, string]> | undefined;

/**
 * Loads the table of system errors on first use. Under Bun, node:util takes a millisecond to load,
 * and most searches meet no error.
 */
function systemErrors(): Map<number, [string, string]> {
  cachedErrors ??= (require('node:util') as typeof util).getSystemErrorMap();
  return cachedErrors;
}

/** macOS guards Mail, Photos, the trash and other folders with EPERM, even against root. */
const MACOS_PRIVACY_HINT =
  ' (for a folder that macOS protects, give the terminal Full Disk Access in System Settings)';

/**
 * Returns the code and description of an errno. Both engines report failures as Node's negative
 * errno, so their messages are the same.
 * @internal
 */
export function describeErrno(errno: number): { code: string; reason: string } {
  const known = systemErrors().get(errno);
  if (known) {
    const mayBeProtected = known[0] === 'EPERM' && process.platform === 'darwin';
    return { code: known[0], reason: known[1] + (mayBeProtected ? MACOS_PRIVACY_HINT : '') };
  }
  const code = Object.entries(constants.errno).find(([, value]) => value === -errno)?.[0];
  return { code: code ?? 'UNKNOWN', reason: `system error ${code ?? -errno}` };
}

/**
 * Whether an errno means that a listed entry has since been removed or replaced.
 * @internal
 */
export function isVanished(errno: number): boolean {
  const { code } = describeErrno(errno);
  return code === 'ENOENT' || code === 'ENOTDIR' || code === 'ESRCH';
}

/**
 * Whether following a link failed because its target is missing, or because links form a loop.
 * @internal
 */
export function isDangling(errno: number): boolean {
  const { code } = describeErrno(errno);
  return isVanished(errno) || code === 'ELOOP';
}

/**
 * The errno of an error from `node:fs`. Any other error is a bug, and is rethrown.
 * @internal
 */
export function errnoOf(error: unknown): number {
  const { errno, code = '', name } = error as NodeJS.ErrnoException;
  if (errno !== undefined && errno < 0) return errno;
  // Some errors have no errno: those from the permission systems of Node and Deno, and those from a
  // mock that sets only `code`.
  const isDenied = code === 'ERR_ACCESS_DENIED' || name === 'NotCapable';
  const named = errnoNamed(isDenied ? 'EACCES' : code);
  if (!named) throw error;
  return named;
}

/**
 * Whether a code means that the process lacks descriptors or memory. Such an error says nothing about the
 * file, and must not be treated as a missing or unreadable file.
 * @internal
 */
export function isShortage(code: string | undefined): boolean {
  return code === 'EMFILE' || code === 'ENFILE' || code === 'ENOMEM';
}

/** @internal */
export function isOutOfDescriptors(errno: number): boolean {
  return errno !== 0 && /^E[MN]FILE$/.test(describeErrno(errno).code);
}

/** @internal */
export function errnoNamed(code: string): number {
  const known = [...systemErrors()].find(([, [name]]) => name === code);
  return known?.[0] ?? -constants.errno[code as keyof typeof constants.errno];
}

/**
 * Runs work on a file that an option names, and turns a failure of `node:fs` into an OptionError.
 * @internal
 */
export function asOptionError<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new OptionError(describeErrno(errnoOf(error)).reason);
  }
}

/**
 * An error like those of `node:fs`.
 * @internal
 */
export function errnoError(code: string): Error {
  return Object.assign(new Error(code), { errno: errnoNamed(code) });
}
