// Parses the times that users type: ages, timestamps and calendar dates.
import { OptionError } from '../../system/errors';
import { formatLocal, fromLocal, toLocal } from '../../system/time-zone';

/**
 * A time as seconds plus nanoseconds, because one double cannot hold a file's time to the
 * nanosecond.
 */
export interface Instant {
  readonly seconds: number;
  readonly nanoseconds: number;
}

export interface ParsedTime extends Instant {
  readonly warning?: string;
}

type Day = [year: number, month: number, day: number];

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const TIME_OF_DAY =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(am|pm)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/;

const SECONDS_PER_DAY = 86_400;
const UNITS: [RegExp, number][] = [
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:d|days?)$/, SECONDS_PER_DAY],
  [/^(?:w|wks?|weeks?)$/, 7 * SECONDS_PER_DAY],
  [/^(?:mos?|months?)$/, 30 * SECONDS_PER_DAY],
  [/^(?:y|yrs?|years?)$/, 365 * SECONDS_PER_DAY],
];
const TERM = /(\d+(?:\.\d+)?|an? ) ?([a-z]+),? ?/gy;
const END_OF_YEAR_9999 = 253_402_300_800;

function exists([year, month, day]: Day): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1;
}

function formatDay(day: Day): string {
  return day.map((part) => String(part).padStart(2, '0')).join('-');
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

/** Returns every calendar date that the text could mean. */
function possibleDays(text: string): Day[] {
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  const [first, second, third] = numbers;
  if (/^\d{4}([-/.])\d\d?\1\d\d?$/.test(text)) return [[first, second, third]];
  if (/^\d\d?([-/.])\d\d?\1\d{4}$/.test(text)) {
    const dayFirst: Day = [third, second, first];
    return first === second ? [dayFirst] : [dayFirst, [third, first, second]];
  }
  const [, after, before] =
    /^(?:\d\d?[ -]([a-z]{3,})|([a-z]{3,}) \d\d?),?[ -]\d{4}$/.exec(text) ?? [];
  const month = (after ?? before) && monthNamed(after ?? before);
  return month ? [[second, month, first]] : [];
}

function parseDay(text: string): Day | undefined {
  const candidates = possibleDays(text);
  const real = candidates.filter(exists);
  if (real.length > 1) {
    throw new OptionError(
      `the day or the month may come first; write ${real.map(formatDay).join(' or ')}`,
    );
  }
  if (candidates.length > real.length && real.length === 0) {
    throw new OptionError('there is no such day; write year-month-day, as in 2024-03-01');
  }
  return real[0];
}

function minutesEastOfUtc(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  if (Number(hours) > 23 || Number(minutes) > 59) {
    throw new OptionError('there is no such offset; write one like +09:00');
  }
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/**
 * Parses a calendar date, given in lower case. Without a time zone, the time is local. Date.parse
 * is not used, because it guesses at 03/04/2024, accepts February 30, and reads a bare ISO date as
 * UTC.
 */
function parseDate(text: string): ParsedTime | undefined {
  const [time = '', hour = 0, minute = 0, second = 0, fraction, meridiem, zone] =
    TIME_OF_DAY.exec(text) ?? [];
  const day = parseDay(text.slice(0, text.length - time.length));
  if (!day) return undefined;
  if (Number(hour) > (meridiem ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) {
    throw new OptionError('there is no such time of day; write one like 14:30');
  }

  const hours = meridiem ? (Number(hour) % 12) + (meridiem === 'pm' ? 12 : 0) : Number(hour);
  const typed = Date.UTC(day[0], day[1] - 1, day[2], hours, Number(minute), Number(second));
  if (zone) return withFraction(typed / 1000 - minutesEastOfUtc(zone) * 60, fraction);

  const date = fromLocal(new Date(typed));
  const instant = withFraction(date.getTime() / 1000, fraction);
  // Warn if the time does not exist locally, as when the clocks jump forward for daylight saving.
  // Do not warn for a date without a time: it means the start of that day, even if midnight is
  // skipped.
  if (time === '' || toLocal(date).getTime() === typed) return instant;
  return {
    ...instant,
    warning: `the clocks skip that time, so it is read as ${formatLocal(date)}`,
  };
}

export function instantOf(milliseconds: number): Instant {
  const seconds = Math.floor(milliseconds / 1000);
  return { seconds, nanoseconds: Math.round((milliseconds - seconds * 1000) * 1e6) };
}

function withFraction(seconds: number, digits = ''): Instant {
  return { seconds, nanoseconds: Number(digits.slice(0, 9).padEnd(9, '0')) };
}

/** Parses an age into seconds. Several terms add up, as in `1h 30min`. */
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

/** Parses an age, a timestamp or a date. `now` is the current time in milliseconds since 1970. */
export function parseTime(input: string, now: number): ParsedTime {
  const text = input.trim().toLowerCase().replace(/\s+/g, ' ');
  if (text === 'now') return instantOf(now);
  if (text === 'today' || text === 'yesterday') {
    const day = toLocal(new Date(now));
    day.setUTCHours(text === 'today' ? 0 : -24, 0, 0, 0);
    return instantOf(fromLocal(day).getTime());
  }

  const timestamp = /^@(\d+)(?:\.(\d+))?$/.exec(text);
  if (timestamp) return parseTimestamp(timestamp[1], timestamp[2]);
  const age = parseAge(text.replace(/ ago$/, ''));
  if (age !== undefined) return instantOf(now - age * 1000);
  const date = parseDate(text);
  if (date) return date;

  if (/^\d{9,}$/.test(text)) throw new OptionError(`for seconds since 1970, write @${text}`);
  if (/^[+-]?\d{1,3}$/.test(text)) {
    throw new OptionError(`an age needs a unit and no sign, as in ${Math.abs(Number(text))}d`);
  }
  throw new OptionError(
    'expected a time such as 15min, 3d, yesterday, 2024-03-01 or "2024-03-01 14:30"',
  );
}
