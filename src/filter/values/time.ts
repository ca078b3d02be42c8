import { OptionError } from '../../core/errors';
import { parseDate } from './date';

/** Two numbers, because one double cannot hold a file's time to the nanosecond. */
export interface Instant {
  readonly seconds: number;
  readonly nanoseconds: number;
}

const DAY = 86_400;
const UNITS: [RegExp, number][] = [
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|wks?|weeks?)$/, 7 * DAY],
  [/^(?:mos?|months?)$/, 30 * DAY],
  [/^(?:y|yrs?|years?)$/, 365 * DAY],
];
const TERM = /(\d+(?:\.\d+)?|an? ) ?([a-z]+),? ?/gy;
const END_OF_YEAR_9999 = 253_402_300_800;

export function instantOf(milliseconds: number): Instant {
  const seconds = Math.floor(milliseconds / 1000);
  return { seconds, nanoseconds: Math.round((milliseconds - seconds * 1000) * 1e6) };
}

function withFraction(seconds: number, digits = ''): Instant {
  return { seconds, nanoseconds: Number(digits.slice(0, 9).padEnd(9, '0')) };
}

/** In seconds. Terms add up: `1h 30min`. */
function parseAge(text: string): number | undefined {
  const terms = [...text.matchAll(TERM)];
  if (text === '' || terms.map(([term]) => term).join('') !== text) return undefined;
  let age = 0;
  for (const [, amount, unit] of terms) {
    if (unit === 'm') {
      throw new OptionError(`m may be minutes or months; write ${amount}min or ${amount}mo`);
    }
    const size = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
    if (!size) return undefined;
    age += (amount.startsWith('a') ? 1 : Number(amount)) * size;
  }
  if (age > END_OF_YEAR_9999) throw new OptionError('too long ago; ages go up to 8000y');
  return age;
}

function parseTimestamp(seconds: string, fraction: string | undefined): Instant {
  if (Number(seconds) < END_OF_YEAR_9999) return withFraction(Number(seconds), fraction);
  throw new OptionError(`after the year 9999; @ takes seconds, as in @${seconds.slice(0, 10)}`);
}

/** `now` is in milliseconds. */
export function parseTime(typed: string, now: number): Instant {
  const text = typed.trim().toLowerCase().replace(/\s+/g, ' ');
  if (text === 'now') return instantOf(now);
  if (text === 'today' || text === 'yesterday') {
    const day = new Date(now);
    day.setDate(day.getDate() - (text === 'today' ? 0 : 1));
    return instantOf(day.setHours(0, 0, 0, 0));
  }

  const timestamp = /^@(\d+)(?:\.(\d+))?$/.exec(text);
  if (timestamp) return parseTimestamp(timestamp[1], timestamp[2]);
  const age = parseAge(text.replace(/ ago$/, ''));
  if (age !== undefined) return instantOf(now - age * 1000);
  const date = parseDate(text);
  if (date) return withFraction(date.milliseconds / 1000, date.fraction);

  if (/^\d{9,}$/.test(text)) throw new OptionError(`for seconds since 1970, write @${text}`);
  if (/^[+-]?\d{1,3}$/.test(text)) {
    throw new OptionError(`an age needs a unit and no sign, as in ${Math.abs(Number(text))}d`);
  }
  throw new OptionError(
    'expected a time such as 15min, 3d, yesterday, 2024-03-01 or "2024-03-01 14:30"',
  );
}
