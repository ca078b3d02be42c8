// Formats the output lines of --json and --long.

import type { Block } from '../model/block';
import { sizes } from '../model/columns';
import { TypeCode, typeName } from '../model/entry';
import { Field, type FieldSet, fieldSet, fieldsOfTime, type TimeField } from '../model/metadata';
import { users } from '../system/accounts';
import { replaceUnsafe } from '../system/escaping';
import { encode, hasInvalidBytes, wellFormed } from '../system/text';
import { formatLocal } from '../system/time-zone';
import type { Formatter } from './output';
import type { Style } from './style';
import { dateOf, numberOf, octalMode, originalOf, shownSize, targetOf } from './values';

export const JSON_FIELDS = fieldSet(Field.size, Field.uid, Field.gid) | fieldsOfTime('modified');

/** The letter that `ls -l` shows for each entry type, indexed by type code. */
const TYPE_LETTERS = '?pc?d?b?-?l?s???';
const GAP = '  ';
const MODE_WIDTH = 'drwxr-xr-x'.length;
const SIZE_WIDTH = 4;
const TIME_WIDTH = '2024-03-01 14:30'.length;
const MIN_OWNER_WIDTH = 8;

function base64IfInvalid(text: string | undefined): string | undefined {
  return text && hasInvalidBytes(text) ? encode(text).toString('base64') : undefined;
}

/**
 * Serializes a record, with JSON escapes for the characters that are unsafe on a terminal. The
 * escapes change no value.
 */
function jsonLine(record: object): string {
  return replaceUnsafe(
    JSON.stringify(record),
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function asJson(block: Block, index: number, style: Style): string {
  const path = block.path(index);
  const target = targetOf(block, index);
  const mode = numberOf(block, index, Field.mode);
  const original = originalOf(block, index);
  return jsonLine({
    path: wellFormed(style.separated(path)),
    name: wellFormed(block.name(index)),
    type: typeName(block.type(index)),
    depth: block.depth(index),
    size: shownSize(block, index) ?? null,
    modified: dateOf(block, index, 'modified') ?? null,
    mode: mode === undefined ? null : octalMode(mode),
    uid: numberOf(block, index, Field.uid) ?? null,
    gid: numberOf(block, index, Field.gid) ?? null,
    target: target && wellFormed(target),
    bytes: base64IfInvalid(path),
    targetBytes: base64IfInvalid(target),
    original: original && wellFormed(style.separated(original)),
    originalBytes: base64IfInvalid(original),
  });
}

/**
 * Formats a group of duplicates as JSON. If any path is not UTF-8, the field `bytes` has the exact
 * paths in base64.
 */
export function groupAsJson(size: number, paths: readonly string[], style: Style): string {
  return jsonLine({
    size,
    paths: paths.map((path) => wellFormed(style.separated(path))),
    bytes: paths.some(hasInvalidBytes)
      ? paths.map((path) => encode(path).toString('base64'))
      : undefined,
  });
}

export function longFields(timeField: TimeField): FieldSet {
  return fieldSet(Field.size, Field.uid) | fieldsOfTime(timeField);
}

function permissions(mode: number): string {
  const letters = [...'rwxrwxrwx'].map((letter, at) => (mode & (0o400 >> at) ? letter : '-'));
  for (const [triad, letter] of [...'sst'].entries()) {
    const at = triad * 3 + 2;
    if (mode & (0o4000 >> triad)) letters[at] = letters[at] === 'x' ? letter : letter.toUpperCase();
  }
  return letters.join('');
}

/** Formats a size in the units that --size takes, in at most four characters. */
export function humanSize(bytes: number): string {
  let [amount, power] = [bytes, 0];
  for (; amount >= 999.5; power++) amount /= 1000;
  return power === 0 ? String(bytes) : amount.toFixed(amount < 9.95 ? 1 : 0) + ' kMGTPE'[power];
}

/**
 * Formats the columns that --long prints before a name. Widths are fixed so that lines can stream,
 * and only the owner column can grow.
 */
export class LongColumns {
  private ownerWidth = Math.max(MIN_OWNER_WIDTH, users.nameOf(process.getuid?.() ?? 0).length);

  constructor(
    private readonly style: Style,
    private readonly timeField: TimeField,
  ) {}

  /**
   * Spaces as wide as the --long columns, for a line of tree output that is not a search result.
   */
  get blank(): string {
    return ' '.repeat(MODE_WIDTH + this.ownerWidth + SIZE_WIDTH + TIME_WIDTH + 4 * GAP.length);
  }

  of(block: Block, index: number): string {
    const { style } = this;
    const type = block.type(index);
    const mode = numberOf(block, index, Field.mode);
    const uid = numberOf(block, index, Field.uid);
    const size = shownSize(block, index);
    const hasSize = type === TypeCode.file || sizes.has(block, index);
    const date = dateOf(block, index, this.timeField);
    const owner = uid === undefined ? '?' : style.text(users.nameOf(uid));
    this.ownerWidth = Math.max(this.ownerWidth, owner.length);
    return [
      style.faint(TYPE_LETTERS[type] + (mode === undefined ? '?'.repeat(9) : permissions(mode))),
      style.faint(owner.padEnd(this.ownerWidth)),
      (!hasSize ? '-' : size === undefined ? '?' : humanSize(size)).padStart(SIZE_WIDTH),
      style.faint((date ? formatLocal(date) : '?').padEnd(TIME_WIDTH)),
      '',
    ].join(GAP);
  }
}

export function longLine(style: Style, timeField: TimeField): Formatter {
  const columns = new LongColumns(style, timeField);
  return (block, index) => {
    const mode = numberOf(block, index, Field.mode);
    return (
      columns.of(block, index) + style.path(block, index, mode) + style.arrow(block, index, mode)
    );
  };
}
