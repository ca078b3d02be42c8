import { describeErrno } from '../system/errors';
import { printable } from '../system/escaping';
import { encode, wellFormed } from '../system/text';

/**
 * The operation that failed. `run` means running the command of a `test` filter. Four values are
 * only warnings:
 * - `loop`: a directory leads back to an ancestor, and is not entered.
 * - `time`: the file system does not record birth times.
 * - `rules`: an ignore file or git setting may not be applied as the user intended.
 * - `skip`: a file's contents were not read, for example because they are only in the cloud.
 */
type FailedOperation = 'open' | 'read' | 'stat' | 'run' | 'loop' | 'time' | 'rules' | 'skip';

interface ScanErrorDetails {
  path: string;
  code: string;
  operation: FailedOperation;
  depth: number;
  ancestor?: string;
  /** The text that follows the path in the message. The default is the error code. */
  reason?: string;
}

/** Shortens a path that is far too long, such as a file's contents passed as a path by mistake. */
function shortened(path: string, code: string): string {
  const isFarTooLong = code === 'ENAMETOOLONG' && path.length > 8192;
  return isFarTooLong ? `${path.slice(0, 60)}... (${path.length} characters)` : path;
}

/**
 * An error about a path that could not be read. A scan emits each error in its stream of results,
 * at the position of that path.
 */
export class ScanError extends Error {
  override readonly name = 'ScanError';
  readonly path: string;
  /** The exact bytes of the path, whether or not they are valid UTF-8. */
  readonly bytes: Buffer;
  /** The system's error code, such as `EACCES`. */
  readonly code: string;
  readonly operation: FailedOperation;
  /** The depth of the path. A root has depth 0. */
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

/** Thrown at the end of a scan that met errors and had no `onError` handler. */
export class IncompleteScanError extends AggregateError {
  override readonly name = 'IncompleteScanError';
  declare readonly errors: ScanError[];
  /** The value that the failed call would have returned, such as the results that could be read. */
  partial: unknown;

  constructor(errors: ScanError[]) {
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    super(errors, `${errors[0]?.message}${others}`);
  }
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
  operation: FailedOperation,
  errno: number,
): ScanError {
  return new ScanError({ path, depth, operation, ...describeErrno(errno) });
}

/**
 * Whether the error is only a warning, which does not change the exit status.
 * @internal
 */
export function isWarning({ operation }: ScanError): boolean {
  return ['loop', 'time', 'rules', 'skip'].includes(operation);
}

/**
 * What to do after an error: `skip` continues without the unreadable path, and `halt` ends the scan
 * by throwing the error.
 */
export type ErrorAction = 'skip' | 'halt';

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that returns nothing skips
type HandlerResult = ErrorAction | undefined | void;

export type ErrorHandler = (error: ScanError) => HandlerResult | PromiseLike<HandlerResult>;
