// Local time, with GNU date as the judge.
import { cpSync, lutimesSync, readFileSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { older, scan } from '../../dist/index.js';
import { parseTime } from '../../src/filter/values/time';
import { formatLocal } from '../../src/system/time-zone';
import { commandFor, PROJECT, underBothEngines } from '../support/command';
import { mountAt } from '../support/mounts';
import { seeded } from '../support/reference';
import { needs } from '../support/system';
import { tree } from '../support/tree';

const ZONES = '/usr/share/zoneinfo';
const PARIS_RULE = 'CET-1CEST,M3.5.0,M10.5.0/3';
const SPELLINGS = [
  ...[
    'Europe/Paris',
    ':America/New_York',
    `${ZONES}/Australia/Lord_Howe`,
    `:${ZONES}/Asia/Kathmandu`,
  ],
  ...[
    'Europe/Dublin',
    'Europe/London',
    'America/Havana',
    'America/Nuuk',
    'Africa/Casablanca',
    'right/Europe/Paris',
  ],
  ...[
    PARIS_RULE,
    'NZST-12NZDT,M9.5.0,M4.1.0/3',
    '<-02>2<-01>,M3.5.0/-1,M10.5.0/0',
    'IST-2IDT,M3.4.4/26,M10.5.0',
  ],
  ...['AAA3BBB1:30,J60/1:30,J300', 'AAA-3:20:10BBB,59,299/4', 'UTC+3', '<+0530>-5:30', 'EST5EDT'],
  ...['', ':', 'Nowhere/City', 'europe/paris', 'IST', '+05:00', '/dev/null', '/etc/passwd'],
];
const { shell } = commandFor('native');
const date = (TZ, format, lines) =>
  shell(PROJECT, `date -f - '+${format}'`, { env: { TZ }, input: lines.join('\n') }).lines;

beforeEach(() => needs('zoneFiles'));
afterEach(() => void vi.unstubAllEnvs());

/** The first moment of each new offset in a year, as date has them. */
function changesIn(TZ, year) {
  const times = Array.from({ length: 366 * 48 }, (_, at) => Date.UTC(year) / 1000 + at * 1800);
  const offsets = date(
    TZ,
    '%z',
    times.map((time) => `@${time}`),
  );
  return times.filter((_, at) => at > 0 && offsets[at] !== offsets[at - 1]);
}

test.each(SPELLINGS)('TZ=%j prints and parses as date does', (TZ) => {
  vi.stubEnv('TZ', TZ);
  const changes = changesIn(TZ, 2024);
  const around = changes.flatMap((time) =>
    [-5400, -1800, -1, 0, 1200, 2700, 5400].map((by) => time + by),
  );
  const times = [
    ...around,
    ...fc.sample(fc.noBias(fc.integer({ min: -2.5e9, max: 5e9 })), seeded(300)),
  ];
  expect(times.map((time) => formatLocal(new Date(time * 1000)))).toEqual(
    date(
      TZ,
      '%F %R',
      times.map((time) => `@${time}`),
    ),
  );

  // Each gets its own run of date, whose choice in a repeated hour depends on the line before.
  const texts = date(
    TZ,
    '%F %T',
    [...around, 1e9, 4e9].map((time) => `@${time}`),
  );
  const script = 'while read -r text; do date -d "$text" +%s; done';
  const { lines } = shell(PROJECT, script, { env: { TZ }, input: `${texts.join('\n')}\n` });
  expect(texts.map((text) => parseTime(text, 0).seconds)).toEqual(lines.map(Number));
});

test.each([
  [PARIS_RULE, '2024-03-31T22:30Z', '2024-03-31T22:00Z', '2024-03-30T23:00Z'],
  ['America/Havana', '2024-03-10T12:00Z', '2024-03-10T05:00Z', '2024-03-09T05:00Z'],
])(
  'days begin at local midnight, or when it is skipped at the change: %s',
  (TZ, now, ...starts) => {
    vi.stubEnv('TZ', TZ);
    const found = ['today', 'yesterday'].map(
      (day) => parseTime(day, Date.parse(now)).seconds * 1000,
    );
    expect(found).toEqual(starts.map(Date.parse));
  },
);

test.each([
  'Europe/Berlin',
  ':Asia/Kolkata',
  'Australia/Lord_Howe',
  'US/Pacific',
  'Etc/GMT+5',
  'Japan',
  'CET',
])('without zone files, TZ=%s prints as date does with them', (TZ) => {
  // Before 1981, releases of the zone database differ on some of these.
  const times = [
    ...changesIn(TZ, 2024).flatMap((time) => [time - 1, time]),
    ...fc.sample(fc.noBias(fc.integer({ min: 3.5e8, max: 2e9 })), seeded(100)),
  ];
  const expected = date(
    TZ,
    '%F %R',
    times.map((time) => `@${time}`),
  );
  vi.stubEnv('TZ', TZ);
  vi.stubEnv('TZDIR', tree());
  expect(times.map((time) => formatLocal(new Date(time * 1000)))).toEqual(expected);
});

test('a truncated zone file counts as none', () => {
  const whole = readFileSync(`${ZONES}/Asia/Tokyo`);
  const top = tree(
    ...[3, 30, 50, whole.length - 40].map((size) => [`${size}`, whole.subarray(0, size)]),
  );
  for (const size of [3, 30, 50, whole.length - 40]) {
    vi.stubEnv('TZ', `${top}/${size}`);
    expect(formatLocal(new Date(0))).toBe(date(`${top}/${size}`, '%F %R', ['@0'])[0]);
  }
});

underBothEngines('local time', ({ engine, run, list, shell }) => {
  function summerTree() {
    const top = tree('d/f', 'zones/', 'mounted/');
    lutimesSync(`${top}/d/f`, 0, new Date('2024-07-01T11:30Z'));
    cpSync(`${ZONES}/Europe/Paris`, `${top}/zones/Mine`, { dereference: true });
    return top;
  }

  test('a zone may be a rule, a file, or a name under TZDIR', async () => {
    const top = summerTree();
    for (const env of [
      { TZ: PARIS_RULE },
      { TZ: `:${top}/zones/Mine` },
      { TZ: 'Mine', TZDIR: `${top}/zones` },
    ]) {
      expect(list(top, ['d', '--older', '2024-07-01 13:00'], { env })).toEqual([]);
      expect(list(top, ['d', '-l', '--older', '2024-07-01 13:31'], { env })).toEqual([
        expect.stringContaining(' 2024-07-01 13:30 '),
      ]);
      for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
      const search = scan().in(`${top}/d`).engine(engine);
      expect(await search.match(older('2024-07-01 13:00')).count()).toBe(0);
      expect(await search.match(older('2024-07-01 13:31')).count()).toBe(1);
    }
  });

  test('without tzdata, a zone is known by its name or by a dead link to its file', () => {
    const top = summerTree();
    symlinkSync(`${top}/zoneinfo/Europe/Berlin`, `${top}/localtime`);
    for (const TZ of ['Europe/Berlin', `${top}/zoneinfo/Europe/Berlin`, `${top}/localtime`]) {
      const env = { TZ, TZDIR: `${top}/zoneinfo` };
      expect(list(top, ['d', '--older', '2024-07-01 13:29'], { env })).toEqual([]);
      expect(list(top, ['d', '-l', '--older', '2024-07-01 13:31'], { env })).toEqual([
        expect.stringContaining(' 2024-07-01 13:30 '),
      ]);
    }
  });

  test('a zone may be mounted over /etc/localtime, as in a container', (context) => {
    const top = summerTree();
    mountAt(context, `${top}/mounted`, 'mount -t tmpfs none "$0"'); // Skips the test where nothing can be mounted.
    const script = 'unset TZ; mount --bind zones/Mine /etc/localtime; date -r d/f +%R; tsfind d -l';
    expect(shell(top, `unshare --mount sh -ec '${script}'`).lines).toEqual([
      '13:30',
      expect.stringContaining(' 13:30 '),
    ]);
  });

  test('a time that the clocks skip is read as mktime reads it, with a warning', () => {
    const top = tree('before', 'after');
    lutimesSync(`${top}/before`, 0, new Date('2024-03-31T01:29Z'));
    lutimesSync(`${top}/after`, 0, new Date('2024-03-31T01:30Z'));
    expect(run(top, ['--older', '2024-03-31 02:30'], { env: { TZ: PARIS_RULE } })).toMatchObject({
      status: 0,
      lines: ['before'],
      stderr: expect.stringMatching(/^tsfind: --older .*skip.*2024-03-31 03:30\n$/),
    });
  });

  test('a search that uses no time reads no zone', () => {
    const top = summerTree();
    const opens = (words) =>
      shell(top, `strace -f -e trace=/^open tsfind d ${words}`, {
        env: { TZ: 'Mine', TZDIR: `${top}/zones` },
      }).stderr;
    expect(opens('-l')).toMatch(/Mine.*O_NONBLOCK/);
    expect(opens('-e jpg --newer 3d')).not.toMatch(/Mine.*O_NONBLOCK/);
  });
});
