import { type EntryType, TypeCode } from '../core/entry-type';
import { OptionError } from '../core/errors';
import { Filter, requireText } from './filter';

export type KnownType = Exclude<EntryType, 'unknown'>;

/** @internal */
export const KNOWN_TYPES: readonly KnownType[] = [
  'file',
  'dir',
  'link',
  'block',
  'char',
  'pipe',
  'socket',
];

/**
 * Takes a type's name or its first letter.
 * @internal
 */
export function parseType(text: string): KnownType {
  const known = KNOWN_TYPES.find((name) => text === name || text === name[0]);
  if (!known) throw new OptionError(`the types are ${KNOWN_TYPES.join(', ')}`);
  return known;
}

/** Entries of any of these types. */
export function type(...types: KnownType[]): Filter {
  requireText('a type', types);
  const names = types.map(parseType);
  const set = names.reduce((bits, name) => bits | (1 << TypeCode[name]), 0);
  return new Filter(`type(${names.join(', ')})`, { kind: 'type', types: set });
}
