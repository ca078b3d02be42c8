import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { printable } from './printable';
import { encode, wellFormed } from './text';

/** A bad value or a contradiction in a search, found before anything is read. */
export class OptionError extends Error {
  override readonly name = 'OptionError';
}

/**
 * What was being done. Two are warnings: `loop`, the decision not to enter a directory that the walk
 * is inside, and `time`, a birth time that is not kept.
 */
export type Operation = 'open' | 'read' | 'stat' | 'loop' | 'time';

/** A path that is too long for the system by far may be a whole file that was given by mistake. */
function shortened(path: string, code: string): string {
  const isAbsurd = code === 'ENAMETOOLONG' && path.length > 8192;
  return isAbsurd ? `${path.slice(0, 60)}... (${path.length} characters)` : path;
}

/** Something that could not be read. It travels among the results, at its place in their order. */
export class ScanError extends Error {
  override readonly name = 'ScanError';
  readonly path: string;
  /** The exact path, valid UTF-8 or not. */
  readonly bytes: Buffer;
  /** Such as `EACCES`. */
  readonly code: string;
  readonly operation: Operation;
  /** Of the path; a root has depth 0. */
  readonly depth: number;
  /** For a loop, the directory that the path leads back to. */
  readonly ancestor: string | undefined;

  constructor({ path, code, operation, depth, ancestor, reason = code }: ScanErrorDetails) {
    super(printable(`${shortened(path, code)}: ${reason}`));
    this.path = wellFormed(path);
    this.bytes = encode(path);
    this.code = code;
    this.operation = operation;
    this.depth = depth;
    this.ancestor = ancestor && wellFormed(ancestor);
  }
}

export interface ScanErrorDetails {
  path: string;
  code: string;
  operation: Operation;
  depth: number;
  ancestor?: string;
  /** Words for the message, in place of the code. */
  reason?: string;
}

/** Thrown at the end of a scan that met errors and had no `onError` to give them to. */
export class IncompleteScanError extends AggregateError {
  override readonly name = 'IncompleteScanError';
  declare readonly errors: ScanError[];
  /** What the call would have returned, where it returns something. */
  partial: unknown;

  constructor(errors: ScanError[]) {
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    super(errors, `${errors[0]?.message}${others}`);
  }
}

let systemErrors: Map<number, [string, string]> | undefined;

/**
 * Both engines report a failure as Node's negative errno, and so in the same words.
 * @internal
 */
export function causeOf(errno: number): { code: string; reason: string } {
  systemErrors ??= getSystemErrorMap();
  const known = systemErrors.get(errno);
  if (known) return { code: known[0], reason: known[1] };
  const code = Object.entries(constants.errno).find(([, value]) => value === -errno)?.[0];
  return { code: code ?? 'UNKNOWN', reason: `system error ${code ?? -errno}` };
}

/** @internal */
export function loopError(path: string, depth: number, ancestor: string): ScanError {
  const reason = `loops back to ${ancestor}; not entered`;
  return new ScanError({ path, depth, operation: 'loop', code: 'ELOOP', reason, ancestor });
}

/** @internal */
export function systemError(
  path: string,
  depth: number,
  operation: Operation,
  errno: number,
): ScanError {
  return new ScanError({ path, depth, operation, ...causeOf(errno) });
}

/**
 * Whether an entry that a block showed has since been removed or replaced.
 * @internal
 */
export function meansVanished(errno: number): boolean {
  const { code } = causeOf(errno);
  return code === 'ENOENT' || code === 'ENOTDIR' || code === 'ESRCH';
}

/**
 * Whether following a link failed because there is nothing at its end.
 * @internal
 */
export function meansDangling(errno: number): boolean {
  const { code } = causeOf(errno);
  return meansVanished(errno) || code === 'ELOOP';
}

/**
 * The errno of an error from `node:fs`. Any other error is a bug, and is thrown on.
 * @internal
 */
export function errnoOf(error: unknown): number {
  const { errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) throw error;
  return errno;
}

/** @internal */
export function meansNoDescriptors(errno: number): boolean {
  return errno !== 0 && /^E[MN]FILE$/.test(causeOf(errno).code);
}

/** @internal */
export function errnoNamed(code: string): number {
  return [...getSystemErrorMap()].find(([, [name]]) => name === code)?.[0] ?? Number.NaN;
}

/**
 * For a file that an option names: a failure of `node:fs` makes it a bad value.
 * @internal
 */
export function refusingFailure<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new OptionError(causeOf(errnoOf(error)).reason);
  }
}

/**
 * Whether nothing is missing because of it.
 * @internal
 */
export function isWarning({ operation }: ScanError): boolean {
  return operation === 'loop' || operation === 'time';
}
