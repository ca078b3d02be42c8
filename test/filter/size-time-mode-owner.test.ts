// The parsers of sizes, times, modes and owners, on their own. The command's use of them is in
// metadata.test.ts.

import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseMode } from '../../src/filter/values/mode';
import { parseOwner } from '../../src/filter/values/owner';
import { parseSize } from '../../src/filter/values/size';
import { parseTime } from '../../src/filter/values/time';
import { OptionError } from '../../src/system/errors';
import { holds, seeded } from '../support/reference';
import { needs } from '../support/system';
import { tree } from '../support/tree';

const { constantFrom: among } = fc;
const NOW = Date.UTC(2025, 5, 15, 12);
const secondsOf = (text) => parseTime(text, NOW).seconds;
const local = (...parts) => new Date(...parts).getTime() / 1000;

describe('sizes', () => {
  test.each([
    ['1M..5M', 1e6, 5e6],
    ['1Ki..', 1024, Number.POSITIVE_INFINITY],
    ['..2 bytes', 0, 2],
    ['1,000,000', 1e6, 1e6],
    ['1,500', 1500, 1500],
    ['0,125k', 125, 125],
    ['.5k', 500, 500],
    ['1.1Ki..1.2Ki', 1127, 1228],
    ['8.2M', 8_200_000, 8_200_000],
  ])('%s', (spec, min, max) => expect(parseSize(spec)).toEqual({ min, max }));

  test('any spelling of an amount gives that amount', () => {
    holds(
      300,
      fc.nat(8000),
      fc.nat(3),
      among('', 'i'),
      among('', 'b', 'B'),
      among('', ' '),
      (amount, power, binary, b, gap) => {
        const bytes = amount * (binary ? 1024 : 1000) ** (power + 1);
        expect(parseSize(`-${amount}${gap}${'kMgT'[power]}${binary}${b}`)).toEqual({
          min: 0,
          max: bytes,
        });
      },
    );
  });
});

describe('times', () => {
  test.each([
    ['90s', NOW / 1000 - 90],
    ['1h 30min', NOW / 1000 - 5400],
    ['1.5 Hours', NOW / 1000 - 5400],
    ['a week ago', NOW / 1000 - 7 * 86_400],
    ['6mo', NOW / 1000 - 180 * 86_400],
    ['1y', NOW / 1000 - 365 * 86_400],
    ['yesterday', local(2025, 5, new Date(NOW).getDate() - 1)],
    ['2024-03-01 14:30', local(2024, 2, 1, 14, 30)],
    ['March 1, 2024 12:05 am', local(2024, 2, 1, 0, 5)],
    ['1 mar 2024', local(2024, 2, 1)],
    ['25/12/2024', local(2024, 11, 25)],
    ['2024-03-01T09:00:00+09:00', 1_709_251_200],
    ['2024-02-29 19:00:00.123456789 -0500', 1_709_251_200],
    ['@1709251200', 1_709_251_200],
  ])('%s', (text, seconds) => expect(secondsOf(text)).toBe(seconds));

  test('ISO 8601 comes back as the same instant', () => {
    holds(
      300,
      fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true }),
      (date) => {
        const { seconds, nanoseconds } = parseTime(date.toISOString(), NOW);
        expect(seconds * 1000 + nanoseconds / 1e6).toBe(date.getTime());
      },
    );
  });
});

describe('modes', () => {
  test.each([
    ['0644', 'exactly', 0o644],
    ['rwsr-x--T', 'exactly', 0o5750],
    ['-w-------', 'exactly', 0o200],
    ['/0o22', 'any', 0o22],
  ])('%s', (text, relation, bits) => expect(parseMode(text)).toMatchObject({ relation, bits }));

  test('a symbolic mode is what chmod makes of it', () => {
    needs('gnu');
    const top = tree('file');
    const clause = fc.stringMatching(/^[ugoa]{1,2}([-+=]([rwxXst]{0,3}|[ugo])){1,2}$/);
    const agree = (clauses) => {
      execFileSync('sh', ['-c', 'chmod 0 file; chmod "$0" file', clauses.join()], { cwd: top });
      expect(parseMode(clauses.join()).bits).toBe(statSync(`${top}/file`).mode & 0o7777);
    };
    fc.assert(fc.property(fc.array(clause, { minLength: 1, maxLength: 3 }), agree), seeded(100));
  });
});

test('owners are names or numbers', () => {
  needs('linux');
  expect(parseOwner('root:root')).toEqual({ uid: 0, gid: 0 });
  expect(parseOwner('root:')).toEqual({ uid: 0, gid: undefined });
  holds(
    300,
    fc.nat(),
    fc.nat(),
    (uid, gid) => void expect(parseOwner(`${uid}:${gid}`)).toEqual({ uid, gid }),
  );
});

test.each([
  [parseSize, '+1,500k', 'write +1500k or +1.500k'],
  [parseSize, '5M..1M', 'write 1M..5M'],
  [parseSize, '1.1Ki', 'write 1126..1127'],
  [parseSize, '1.5', 'add a unit'],
  [parseSize, '99999T', 'too large'],
  [parseSize, '10c', '+10M'],
  [secondsOf, '03/04/2024', 'write 2024-04-03 or 2024-03-04'],
  [secondsOf, '5m', 'write 5min or 5mo'],
  [secondsOf, '2023-02-29', 'no such day'],
  [secondsOf, '2024-03-01 24:00', 'no such time'],
  [secondsOf, '-7', 'as in 7d'],
  [secondsOf, '1709251200', 'write @1709251200'],
  [secondsOf, '@1709251200000', 'as in @1709251200'],
  [parseMode, '+111', 'write /111 or -111'],
  [parseMode, '-rw-r--r--', 'write 644 or -644'],
  [parseMode, '888', 'octal'],
  [parseOwner, 'no-such-user', 'there is no user'],
  [parseOwner, '!root', '--not'],
  [parseOwner, ':4294967296', 'goes up to'],
])('%o refuses %s', (parse, text, hint) => expect(() => parse(text)).toThrow(hint));

test.each([parseSize, secondsOf, parseMode])(
  '%o gives numbers or a refusal for any text',
  (parse) => {
    const piece = among(
      ...'0 1 12 500 2024 . .. , - + / : @ k Mi d m t z u x = a _ ago'.split(' '),
      ' ',
    );
    const survives = (pieces) => {
      try {
        const parsed = parse(pieces.join(''));
        expect([parsed, ...Object.values(parsed)]).not.toContain(Number.NaN);
      } catch (error) {
        expect(error).toBeInstanceOf(OptionError);
      }
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 7 }), survives), seeded(5000));
  },
);
