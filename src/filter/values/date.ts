// Calendar dates. Date.parse will not do: it guesses at 03/04/2024, takes February 30, and reads a
// bare ISO date as UTC.
import { OptionError } from '../../core/errors';

type Day = [year: number, month: number, day: number];

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const TIME_OF_DAY =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(am|pm)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/;

function exists([year, month, day]: Day): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1;
}

function spell(day: Day): string {
  return day.map((part) => String(part).padStart(2, '0')).join('-');
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

/** Every way in which the text could be meant. */
function readings(text: string): Day[] {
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
  const candidates = readings(text);
  const real = candidates.filter(exists);
  if (real.length > 1) {
    throw new OptionError(
      `the day or the month may come first; write ${real.map(spell).join(' or ')}`,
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

/** Takes lower-case text. Without a zone the time is local. `fraction` is the digits of a second. */
export function parseDate(text: string): { milliseconds: number; fraction?: string } | undefined {
  const [time = '', hour = 0, minute = 0, second = 0, fraction, half, zone] =
    TIME_OF_DAY.exec(text) ?? [];
  const day = parseDay(text.slice(0, text.length - time.length));
  if (!day) return undefined;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) {
    throw new OptionError('there is no such time of day; write one like 14:30');
  }

  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const parts = [day[0], day[1] - 1, day[2], hours, Number(minute), Number(second)] as const;
  const milliseconds = zone
    ? Date.UTC(...parts) - minutesEastOfUtc(zone) * 60_000
    : new Date(...parts).getTime();
  return { milliseconds, fraction };
}
