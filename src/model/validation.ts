// Validates the library's arguments at run time, for callers that have no type checker.
import type url from 'node:url';
import { OptionError } from '../system/errors';
import { type ByteString, toByteString } from '../system/text';

/** A path, as text, bytes or a file URL. Use bytes for a path that is not UTF-8. */
export type PathLike = string | Uint8Array | URL;

/**
 * The name of a built-in object's class. `instanceof` is no substitute: under jest and jsdom, it
 * fails for objects that Node has made.
 * @internal
 */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function isBytes(value: unknown): value is Uint8Array {
  return classOf(value) === 'Uint8Array';
}

/** @internal */
export function isFileUrl(value: unknown): value is URL {
  return classOf(value) === 'URL' && (value as URL).protocol === 'file:';
}

/** @internal */
export function pathBytes(path: PathLike): ByteString {
  let bytes: ByteString | undefined;
  if (typeof path === 'string') bytes = toByteString(path);
  else if (isBytes(path)) bytes = Buffer.from(path).toString('latin1');
  else if (isFileUrl(path))
    bytes = toByteString((require('node:url') as typeof url).fileURLToPath(path.href));
  if (bytes === undefined || bytes.includes('\0')) {
    throw new OptionError('expected a path: a string, bytes or a file URL, without NUL');
  }
  return bytes;
}

/** @internal */
export function wholeNumber(value: number, min: number, max?: number): number {
  if (Number.isInteger(value) && value >= min && value <= (max ?? value)) return value;
  const range = max === undefined ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new OptionError(`expected a whole number ${range}`);
}

/** @internal */
export function callable<Callback>(what: string, value: Callback): Callback {
  if (typeof value !== 'function') throw new OptionError(`${what} must be a function`);
  return value;
}

/** @internal */
export function oneOf<Choice extends string>(choices: readonly Choice[], value: string): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new OptionError(`expected one of ${choices.join(', ')}`);
}

/** @internal */
export function contentBytes(contents: string | Uint8Array): ByteString {
  if (typeof contents === 'string' || isBytes(contents))
    return Buffer.from(contents).toString('latin1');
  throw new OptionError('expected text or bytes');
}

/** @internal */
export function requireText(what: string, values: readonly unknown[]): void {
  if (values.length === 0 || values.some((value) => typeof value !== 'string' || value === '')) {
    throw new OptionError(`expected ${what}`);
  }
}

/** The rest arguments of a function that accepts single values, arrays of values, or both. */
export type List<Value> = (Value | readonly Value[])[];

/**
 * Flattens a list of arguments. Throws if the list is empty, or if any item is an empty string or
 * is not a string.
 * @internal
 */
export function textsIn(what: string, list: List<string>): string[] {
  const texts = list.flat();
  requireText(what, texts);
  return texts;
}
