import { users } from '../core/accounts';
import { type Clock, clockFields } from '../core/clock';
import { TypeCode } from '../core/entry-type';
import { Field, type FieldSet, fieldSet } from '../core/metadata';
import type { Describe } from './consumer';
import { dateOf, numberOf } from './facts';
import type { Style } from './style';

/** By type code. */
const TYPE_LETTERS = '?pc?d?b?-?l?s???';
const SIZE_WIDTH = 4;
const TIME_WIDTH = '2024-03-01 14:30'.length;
const LEAST_OWNER_WIDTH = 8;

export function longFields(clock: Clock): FieldSet {
  return fieldSet(Field.size, Field.uid) | clockFields(clock);
}

function permissions(mode: number): string {
  const letters = [...'rwxrwxrwx'].map((letter, at) => (mode & (0o400 >> at) ? letter : '-'));
  for (const [triad, letter] of [...'sst'].entries()) {
    const at = triad * 3 + 2;
    if (mode & (0o4000 >> triad)) letters[at] = letters[at] === 'x' ? letter : letter.toUpperCase();
  }
  return letters.join('');
}

/** In the units that --size takes, and in four characters at most. */
export function humanSize(bytes: number): string {
  let [amount, power] = [bytes, 0];
  for (; amount >= 999.5; power++) amount /= 1000;
  return power === 0 ? String(bytes) : amount.toFixed(amount < 9.95 ? 1 : 0) + ' kMGTPE'[power];
}

function localTime(date: Date): string {
  const [month, day, hours, minutes] = [
    date.getMonth() + 1,
    date.getDate(),
    date.getHours(),
    date.getMinutes(),
  ].map((part) => String(part).padStart(2, '0'));
  return `${date.getFullYear()}-${month}-${day} ${hours}:${minutes}`;
}

/** Columns have fixed widths, so that no line waits for a later one. Only the owner's can grow. */
export function longLine(style: Style, clock: Clock): Describe {
  let ownerWidth = Math.max(LEAST_OWNER_WIDTH, users.nameOf(process.getuid?.() ?? 0).length);
  return (block, index) => {
    const type = block.type(index);
    const [mode, uid, size] = [Field.mode, Field.uid, Field.size].map((field) =>
      numberOf(block, index, field),
    );
    const date = dateOf(block, index, clock);
    const owner = uid === undefined ? '?' : style.text(users.nameOf(uid));
    ownerWidth = Math.max(ownerWidth, owner.length);
    return [
      style.faint(TYPE_LETTERS[type] + (mode === undefined ? '?'.repeat(9) : permissions(mode))),
      style.faint(owner.padEnd(ownerWidth)),
      (type !== TypeCode.file ? '-' : size === undefined ? '?' : humanSize(size)).padStart(
        SIZE_WIDTH,
      ),
      style.faint((date ? localTime(date) : '?').padEnd(TIME_WIDTH)),
      style.path(block, index, mode) + style.arrow(block, index),
    ].join('  ');
  };
}
