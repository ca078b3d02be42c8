// Computes local time as the C library does; see tzset(3) and tzfile(5). Node's own local time
// comes from the ICU library, which falls back to UTC if TZ holds a POSIX rule or a file's path
// instead of a zone's name. This module uses ICU only for a named zone whose zone file is missing.
import { readlinkSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { OptionError } from './errors';
import { readWholeFile } from './user-files';

/** Returns how many seconds local time is ahead of UTC at a moment, given in seconds since 1970. */
type Zone = (time: number) => number;

/** Returns the moment at which the clocks change in a given year, in local seconds since 1970. */
type Change = (year: number) => number;

const HOUR = 3600;
const DAY = 24 * HOUR;
const MAX_ZONE_FILE_SIZE = 1 << 20;
const HEADER_SIZE = 44;
const UTC: Zone = () => 0;

// ---- Rules, such as CET-1CEST,M3.5.0,M10.5.0/3

/** Parses `[+-]hh[:mm[:ss]]`. */
function parseDuration(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.replace(/^[+-]/, '').split(':').map(Number);
  return (text.startsWith('-') ? -1 : 1) * (hours * HOUR + minutes * 60 + seconds);
}

function parseChange(day: string, timeOfDay = '2'): Change {
  const [first, week, weekday] = day.replace(/^[JM]/, '').split('.').map(Number);
  const dayIn = (year: number): number => {
    // In a TZ rule, a plain day number counts from 0. A number after `J` counts from 1 and skips
    // February 29.
    if (day.startsWith('J'))
      return first < 60 ? Date.UTC(year, 0, first) : Date.UTC(year, 2, first - 59);
    if (!day.startsWith('M')) return Date.UTC(year, 0, first + 1);
    // In a TZ rule's `Mmonth.week.weekday`, week 5 means the weekday's last occurrence in the
    // month.
    const earliest = new Date(
      week === 5 ? Date.UTC(year, first, -6) : Date.UTC(year, first - 1, week * 7 - 6),
    );
    return earliest.getTime() + ((weekday - earliest.getUTCDay() + 7) % 7) * DAY * 1000;
  };
  return (year) => dayIn(year) / 1000 + parseDuration(timeOfDay);
}

function parseRule(text: string): Zone | undefined {
  const name = '(?:[a-z]{3,}|<[a-z0-9+-]{3,}>)';
  const duration = '([+-]?\\d+(?::\\d+){0,2})';
  const change = `,(J?\\d+|M\\d+\\.[1-5]\\.[0-6])(?:/${duration})?`;
  const match = new RegExp(
    `^${name}${duration}(?:(${name})${duration}?(?:${change}${change})?)?`,
    'i',
  ).exec(text);
  if (!match) return undefined;
  // If the TZ rule gives no dates, summer time follows the dates of the United States.
  const [
    ,
    west,
    summerName,
    summerWest,
    startDay = 'M3.2.0',
    startTime,
    endDay = 'M11.1.0',
    endTime,
  ] = match;
  const standard = -parseDuration(west);
  if (!summerName) return () => standard;

  const summer = summerWest ? -parseDuration(summerWest) : standard + HOUR;
  const [startIn, endIn] = [parseChange(startDay, startTime), parseChange(endDay, endTime)];
  return (time) => {
    // For a time before 1970, use the clock changes of 1970, as the C library does.
    const year = Math.max(1970, new Date(time * 1000).getUTCFullYear());
    const [start, end] = [startIn(year) - standard, endIn(year) - summer];
    const isSummer = start > end ? time >= start || time < end : time >= start && time < end;
    return isSummer ? summer : standard;
  };
}

// ---- Zone files

interface Transition {
  readonly time: number;
  readonly value: number;
}

interface Tables {
  readonly firstOffset: number;
  readonly offsets: readonly Transition[];
  /** The running total of leap seconds. Only the zones under `right/` have leap seconds. */
  readonly leapSeconds: readonly Transition[];
  /** The position in the file after the tables. */
  readonly end: number;
}

function valueAt(transitions: readonly Transition[], time: number): number | undefined {
  return transitions.findLast((transition) => transition.time <= time)?.value;
}

/** Reads the header at `start` and the data after it. A truncated file throws a RangeError. */
function readTables(file: Buffer, start: number, timeSize: 4 | 8): Tables {
  const [utcFlags, standardFlags, leapCount, timeCount, typeCount, nameBytes] = [
    0, 1, 2, 3, 4, 5,
  ].map((field) => file.readUInt32BE(start + 20 + field * 4));
  const timesAt = start + HEADER_SIZE;
  const typeIndexesAt = timesAt + timeCount * timeSize;
  const typesAt = typeIndexesAt + timeCount;
  const leapsAt = typesAt + typeCount * 6 + nameBytes;
  const end = leapsAt + leapCount * (timeSize + 4) + standardFlags + utcFlags;
  if (end > file.length) throw new RangeError('the zone file is truncated');

  const timeAt = (at: number): number =>
    timeSize === 4 ? file.readInt32BE(at) : Number(file.readBigInt64BE(at));
  const offsetOf = (type: number): number => file.readInt32BE(typesAt + type * 6);
  const offsets = Array.from({ length: timeCount }, (_, index) => ({
    time: timeAt(timesAt + index * timeSize),
    value: offsetOf(file[typeIndexesAt + index]),
  }));
  const leapSeconds = Array.from({ length: leapCount }, (_, index) => {
    const at = leapsAt + index * (timeSize + 4);
    return { time: timeAt(at), value: file.readInt32BE(at + timeSize) };
  });
  return { firstOffset: offsetOf(0), offsets, leapSeconds, end };
}

function parseZoneFile(file: Buffer): Zone | undefined {
  if (file.toString('latin1', 0, 4) !== 'TZif') return undefined;
  // Zone files of version 2 and later hold their tables twice: with 32-bit times, then with 64-bit
  // times. A TZ rule at the end of the file covers the times after the last table entry.
  const narrow = readTables(file, 0, 4);
  const { firstOffset, offsets, leapSeconds, end } = file[4]
    ? readTables(file, narrow.end, 8)
    : narrow;
  const rule = parseRule(file.toString('latin1', end).trim());
  const ruleStart = offsets.at(-1)?.time ?? Number.POSITIVE_INFINITY;
  return (time) =>
    (rule && time >= ruleStart ? rule(time) : (valueAt(offsets, time) ?? firstOffset)) -
    (valueAt(leapSeconds, time) ?? 0);
}

function readZoneFile(path: string): Zone | undefined {
  try {
    return parseZoneFile(readWholeFile(Buffer.from(path), MAX_ZONE_FILE_SIZE));
  } catch (error) {
    if (error instanceof OptionError || error instanceof RangeError) return undefined;
    throw error;
  }
}

// ---- Zones that Node knows, for a system without zone files

/**
 * Whether a name looks like a tz database name. ICU would also accept lower case, offsets, and
 * ambiguous abbreviations such as IST.
 */
function isDatabaseName(name: string): boolean {
  if (/^[A-Z]{3}$/.test(name)) return /[CEMW]ET|[EHM]ST|PRC|RO[CK]/.test(name);
  return /^[A-Z][\w+-]*(?:\/[A-Z][\w+-]*)*$/.test(name);
}

function zoneFromIcu(name: string): Zone | undefined {
  if (!isDatabaseName(name)) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    // The name is unknown, or the runtime was built without Intl.
    return undefined;
  }
  const lookUp: Zone = (time) => {
    const date = new Date(time * 1000);
    if (Number.isNaN(date.getTime())) return 0;
    return parseDuration(/GMT([+-][\d:]+)/.exec(format.format(date))?.[1] ?? '0');
  };
  // Cache the offset for each day, because a call to ICU is slow and on most days the offset does
  // not change.
  const offsetsAtMidnight = new Map<number, number>();
  const atMidnight = (day: number): number => {
    const offset = offsetsAtMidnight.get(day) ?? lookUp(day * DAY);
    offsetsAtMidnight.set(day, offset);
    return offset;
  };
  return (time) => {
    const day = Math.floor(time / DAY);
    return atMidnight(day) === atMidnight(day + 1) ? atMidnight(day) : lookUp(time);
  };
}

/**
 * Extracts a zone's name from a path: `/usr/share/zoneinfo/Asia/Tokyo` gives `Asia/Tokyo`. For a
 * link such as /etc/localtime, the link's target is used.
 */
function zoneNameIn(path: string): string {
  let target = path;
  try {
    target = readlinkSync(path);
  } catch {
    // The path is not a link.
  }
  return /\/zoneinfo\/(.+)/.exec(target)?.[1] ?? '';
}

// ---- The local zone

function loadZone(): Zone {
  // Windows has no zone files, so use the offset from `Date`, which Node gets from the system.
  if (process.platform === 'win32')
    return (time) => -60 * new Date(time * 1000).getTimezoneOffset();
  const { TZ = '/etc/localtime', TZDIR } = process.env;
  const name = TZ.replace(/^:/, '');
  if (name === '') return UTC;
  const path = isAbsolute(name) ? name : `${TZDIR || '/usr/share/zoneinfo'}/${name}`;
  const zone = readZoneFile(path) ?? parseRule(name);
  if (zone) return zone;
  const zoneName = isAbsolute(name) ? zoneNameIn(name) : name;
  return zoneFromIcu(zoneName.replace(/^posix\//, '')) ?? UTC;
}

let cached: { TZ?: string; TZDIR?: string; zone: Zone } | undefined;

/** Returns the local zone, which is loaded on first use and again whenever TZ or TZDIR changes. */
function localZone(): Zone {
  const { TZ, TZDIR } = process.env;
  if (!cached || cached.TZ !== TZ || cached.TZDIR !== TZDIR)
    cached = { TZ, TZDIR, zone: loadZone() };
  return cached.zone;
}

/** Shifts a date by the local UTC offset, so that `getUTCHours` and the like return local time. */
export function toLocal(date: Date): Date {
  return new Date(date.getTime() + 1000 * localZone()(Math.floor(date.getTime() / 1000)));
}

/** Local time to the minute, as in `2024-03-01 14:30`. */
export function formatLocal(date: Date): string {
  const local = toLocal(date);
  const [month, day, hours, minutes] = [
    local.getUTCMonth() + 1,
    local.getUTCDate(),
    local.getUTCHours(),
    local.getUTCMinutes(),
  ].map((part) => String(part).padStart(2, '0'));
  return `${local.getUTCFullYear()}-${month}-${day} ${hours}:${minutes}`;
}

/**
 * The inverse of `toLocal`. When the clocks go back, a local time occurs twice, and this function
 * picks the same moment as mktime and the `date` command. When the clocks go forward, a local time
 * may not exist, and is then converted with the UTC offset from before the change.
 */
export function fromLocal(local: Date): Date {
  const zone = localZone();
  const shown = local.getTime() / 1000;
  const improve = (guess: number): number => shown - zone(guess);
  const guess = improve(improve(improve(shown)));
  return new Date(1000 * Math.max(guess, improve(guess)));
}
