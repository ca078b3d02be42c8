// Filters on an entry's type, and on what a stat returns.

import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { identityOf, sameIdentity } from '../model/directory';
import { type EntryType, TypeCode } from '../model/entry';
import {
  Field,
  type FieldSet,
  fieldSet,
  fieldsOfTime,
  IDENTITY_FIELDS,
  type Metadata,
  nanosecondsOf,
  secondsOf,
  sizeField,
} from '../model/metadata';
import {
  classOf,
  type List,
  type PathLike,
  pathBytes,
  requireText,
  textsIn,
} from '../model/validation';
import { groups, users } from '../system/accounts';
import { describeErrno, errnoOf, isDangling, OptionError } from '../system/errors';
import { locateForFs, programExtensions } from '../system/paths';
import { type ByteString, fromByteString } from '../system/text';
import { and, Cost, Filter, type FilterOptions, type Predicate, renamed } from './filter';
import { literalGlob } from './glob';
import { globFilter } from './names';
import { parseMode } from './values/mode';
import { parseOwner } from './values/owner';
import { parseSize } from './values/size';
import { type Instant, instantOf, type ParsedTime, parseTime } from './values/time';

export type KnownType = Exclude<EntryType, 'unknown'>;

const MAX_INODE = 2n ** 64n - 1n;

/** The metadata fields that change when another hard link to the file is removed. */
const SHARED_BY_HARD_LINKS = fieldSet(Field.links, Field.changed);

type RowCheck = (metadata: Metadata, row: number) => boolean | undefined;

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
 * Parses an entry type, given by its name or its first letter.
 * @internal
 */
export function parseType(text: string): KnownType {
  const known = KNOWN_TYPES.find((name) => text === name || text === name[0]);
  if (!known) throw new OptionError(`the types are ${KNOWN_TYPES.join(', ')}`);
  return known;
}

/** Matches entries of any of these types. */
export function type(...types: List<KnownType>): Filter {
  const names = textsIn('a type', types).map(parseType);
  const set = names.reduce((bits, name) => bits | (1 << TypeCode[name]), 0);
  return new Filter(`type(${names.join(', ')})`, { kind: 'type', types: set });
}

function rowPredicate(fields: FieldSet, check: RowCheck): Predicate {
  return {
    dependsOn: fields & SHARED_BY_HARD_LINKS ? 'otherEntries' : 'entry',
    fields,
    check: ({ metadata }, index) => (metadata?.has(index) ? check(metadata, index) : undefined),
  };
}

function rowFilter(name: string, fields: number[], check: RowCheck): Filter {
  return new Filter(name, {
    kind: 'fetched',
    cost: Cost.metadata,
    bind: () => rowPredicate(fieldSet(...fields), check),
  });
}

function rangeFilter(name: string, field: number, min: number, max: number): Filter {
  return rowFilter(name, [field], (metadata, row) => {
    const value = metadata.get(row, field);
    return value >= min && value <= max;
  });
}

function filesOnly(filter: Filter): Filter {
  return renamed(filter.name, and(type('file'), filter));
}

function asText(what: string, value: string | number): string {
  const text = typeof value === 'number' ? String(value) : value;
  requireText(what, [text]);
  return text;
}

/** @internal */
export function emptyFiles(): Filter {
  return filesOnly(rangeFilter('size(0)', Field.size, 0, 0));
}

/**
 * Matches regular files by size. With `whole()`, it also matches directories by their total size.
 * `+10M` means at least, `-1k` at most, `1M..5M` a range, and `512` exactly.
 */
export function size(spec: string | number): Filter {
  const { min, max } = parseSize(asText('a size', spec));
  const name = `size(${spec})`;
  const bind = ({ whole = false, diskUsage = false, search }: FilterOptions): Predicate => ({
    dependsOn: 'entry',
    fields: fieldSet(sizeField(diskUsage)),
    readsWholeSizes: whole,
    check(block, index) {
      if (!block.metadata?.has(index)) return undefined;
      const totals = block.type(index) === TypeCode.dir ? search?.directorySizes : undefined;
      const bytes = totals ? totals.of(block, index) : block.metadata.size(index, diskUsage);
      // If part of a directory could not be read, its true size may be any amount larger than
      // `bytes`. `isOpen` says whether a larger size could change the answer.
      const isOpen = bytes < min || (bytes <= max && Number.isFinite(max));
      if (isOpen && totals?.isComplete(block, index) === false) return undefined;
      return bytes >= min && bytes <= max;
    },
  });
  const types = 1 << TypeCode.file;
  const typesOfWholes = types | (1 << TypeCode.dir);
  const hasSize = new Filter('type(file)', { kind: 'type', types, typesOfWholes });
  return renamed(
    name,
    and(hasSize, new Filter(name, { kind: 'fetched', cost: Cost.metadata, bind })),
  );
}

/** Matches entries by their number of hard links: `2` means exactly two, `+2` more, and `-2` fewer. */
export function links(spec: string | number): Filter {
  const [, sign, digits] = /^([+-]?)(\d{1,15})$/.exec(asText('a number', spec).trim()) ?? [];
  if (!digits)
    throw new OptionError('expected a number such as 2 (exactly), +2 (more) or -2 (fewer)');
  const count = Number(digits);
  const name = `links(${spec})`;
  if (sign === '+') return rangeFilter(name, Field.links, count + 1, Number.POSITIVE_INFINITY);
  return rangeFilter(name, Field.links, sign ? 0 : count, sign ? count - 1 : count);
}

/** Matches entries by owner: `USER`, `USER:GROUP` or `:GROUP`, each as a name or a number. */
export function owner(spec: string | number): Filter {
  const { uid, gid } = parseOwner(asText('an owner', spec));
  return rowFilter(
    `owner(${spec})`,
    [Field.uid, Field.gid],
    (metadata, row) =>
      (uid === undefined || metadata.get(row, Field.uid) === uid) &&
      (gid === undefined || metadata.get(row, Field.gid) === gid),
  );
}

/** Matches entries whose user or group ID has no name on this system. */
export function unowned(): Filter {
  // Windows reports user ID 0 and group ID 0 for every file. No account has those IDs, so every
  // file would wrongly match.
  if (process.platform === 'win32') return rowFilter('unowned', [], () => false);
  return rowFilter(
    'unowned',
    [Field.uid, Field.gid],
    (metadata, row) =>
      !users.hasName(metadata.get(row, Field.uid)) || !groups.hasName(metadata.get(row, Field.gid)),
  );
}

/**
 * Matches permissions as find's -perm does: `644` exactly, `-u+x` all of these bits, `/222` any of
 * these bits.
 */
export function perm(mode: string): Filter {
  requireText('a mode as text', [mode]);
  const { relation, bits, directoryBits } = parseMode(mode);
  return rowFilter(`perm(${mode})`, [], (metadata, row) => {
    const actual = metadata.get(row, Field.mode);
    const wanted = actual >> 12 === TypeCode.dir ? directoryBits : bits;
    if (relation === 'exactly') return (actual & 0o7777) === wanted;
    return relation === 'all' || wanted === 0
      ? (actual & wanted) === wanted
      : (actual & wanted) !== 0;
  });
}

/** Matches regular files with any execute bit or, on Windows, with an extension listed in PATHEXT. */
export function executable(): Filter {
  if (process.platform !== 'win32') return filesOnly(renamed('executable', perm('/111')));
  const literals = programExtensions().map((text) => ({ text, placement: 'extension' as const }));
  return filesOnly(
    globFilter('executable', Cost.name, () =>
      literals.map((literal) => literalGlob(literal, false)),
    ),
  );
}

/**
 * Builds a filter that compares each entry's time with an instant. `passes` receives a number that
 * is positive if the entry's time is later, zero if equal, and negative if earlier.
 */
function timeFilter(
  name: string,
  instantFor: (options: FilterOptions) => Instant,
  passes: (difference: number) => boolean,
  warning?: string,
): Filter {
  const bind = (options: FilterOptions): Predicate => {
    const { seconds, nanoseconds } = instantFor(options);
    const { timeField = 'modified' } = options;
    const field = Field[timeField];
    return rowPredicate(fieldsOfTime(timeField), (metadata, row) => {
      const difference = metadata.get(row, field) - seconds;
      return Number.isNaN(difference)
        ? undefined
        : passes(difference || metadata.get(row, field + 1) - nanoseconds);
    });
  };
  return new Filter(name, { kind: 'fetched', cost: Cost.metadata, bind }, warning);
}

function parsedTimeFilter(
  label: string,
  when: string | Date,
  passes: (difference: number) => boolean,
): Filter {
  if (typeof when !== 'string' && classOf(when) === 'Date' && !Number.isNaN(when.getTime())) {
    const instant = instantOf(when.getTime());
    return timeFilter(`${label}(${when.toISOString()})`, () => instant, passes);
  }
  requireText('a time', [when]);
  // An age counts from the start of each search, so that a reused filter does not go stale.
  const resolve = (): ParsedTime => parseTime(when as string, Date.now());
  return timeFilter(`${label}(${when})`, resolve, passes, resolve().warning);
}

/** Matches entries dated at or after a time, such as `3d`, `yesterday` or `2024-03-01 14:30`. */
export function newer(when: string | Date): Filter {
  return parsedTimeFilter('newer', when, (difference) => difference >= 0);
}

/** Matches entries dated before a time, given in any form that `newer` accepts. */
export function older(when: string | Date): Filter {
  return parsedTimeFilter('older', when, (difference) => difference < 0);
}

/**
 * Stats the file that the user gave as a filter's argument, as in `newerFile(file)`. `what` names
 * the property being compared, for use in the error message.
 */
function statOfGiven(
  path: ByteString,
  what: string,
  { base = '', followSymlinks }: FilterOptions,
): BigIntStats {
  try {
    return (followSymlinks ? statSync : lstatSync)(locateForFs(base, path), { bigint: true });
  } catch (error) {
    // For a dangling link, use the link's own metadata, as the search does.
    if (followSymlinks && isDangling(errnoOf(error))) return statOfGiven(path, what, { base });
    throw new OptionError(
      `cannot read the ${what} of ${fromByteString(path)}: ${describeErrno(errnoOf(error)).reason}`,
    );
  }
}

/**
 * Matches entries that are newer than the given file. The file's modification time is read when the
 * search starts.
 */
export function newerFile(file: PathLike): Filter {
  const path = pathBytes(file);
  const modified = (options: FilterOptions): Instant => {
    const { mtimeNs } = statOfGiven(path, 'time', options);
    return { seconds: secondsOf(mtimeNs), nanoseconds: nanosecondsOf(mtimeNs) };
  };
  return timeFilter(`newerFile(${fromByteString(path)})`, modified, (difference) => difference > 0);
}

/**
 * Matches the given file and its hard links. With `followSymlinks`, symbolic links to the file
 * match too.
 */
export function sameFile(file: PathLike): Filter {
  const path = pathBytes(file);
  const bind = (options: FilterOptions): Predicate => {
    const identity = identityOf(statOfGiven(path, 'inode', options));
    return rowPredicate(IDENTITY_FIELDS, (metadata, row) =>
      sameIdentity(metadata.identity(row), identity),
    );
  };
  const name = `sameFile(${fromByteString(path)})`;
  return new Filter(name, { kind: 'fetched', cost: Cost.metadata, bind });
}

/** Matches entries with this inode number, on any device. */
export function inode(number: string | number | bigint): Filter {
  const text = asText('a number', typeof number === 'bigint' ? String(number) : number).trim();
  if (!/^\d{1,20}$/.test(text) || BigInt(text) > MAX_INODE)
    throw new OptionError(`expected a whole number from 0 to ${MAX_INODE}`);
  const { inodeHigh, inodeLow } = identityOf({ dev: 0n, ino: BigInt(text) });
  return rowFilter(
    `inode(${text})`,
    [Field.inodeHigh, Field.inodeLow],
    (metadata, row) =>
      metadata.get(row, Field.inodeLow) === inodeLow &&
      metadata.get(row, Field.inodeHigh) === inodeHigh,
  );
}
