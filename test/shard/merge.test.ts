import { appendFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { mergeShards } from '../../dist/index.js';
import { commandFor } from '../support/command';
import { asPrinted, needs, slashed } from '../support/system';
import { memoryTree, numbered, raw, tree, utf8 } from '../support/tree';

const { run, shell, refusal, onTerminal } = commandFor('');
/** Bytes are left as they are. */
const withSeparators = (text) => (typeof text === 'string' ? asPrinted(text) : text);
const merge = (...lists) =>
  run(tree(...lists.map((text, at) => [`${at + 1}`, withSeparators(text)])), [
    '--merge',
    ...lists.map((_, at) => `${at + 1}`),
  ]);

const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  [['a\na/z\n', '', 'a-\nb\n', 'a/b\n'], 'a\na/b\na/z\na-\nb\n'],
  [['+\nb\n', './-a\n./-a/b\n'], '+\n./-a\n./-a/b\nb\n'],
  [['a\nb\0', 'a\0c\0'], 'a\0a\nb\0c\0'],
  [['', ''], ''],
  [['a\0c\0\r\n', 'b\0\n'], 'a\0b\0c\0'],
  [['\n\0a\0b\0', 'c\0'], '\n\0a\0b\0c\0'],
  // These CRs belong to the names.
  [['a/Icon\r\n', 'a\nb\r\n'], 'a\na/Icon\r\nb\r\n'],
  [['a\r\0', 'b\r\0'], 'a\r\0b\r\0'],
])('merges %j', (lists, stdout) => {
  if (stdout.includes('\r')) needs('unixNames');
  expect(merge(...lists)).toMatchObject({ status: 0, stdout, stderr: '' });
  // Empty output would not show that the parts were read.
  if (stdout === '') expect(merge(...lists, 'a\n').stdout).toBe('a\n');
});

test.each([
  [['a\n', 'b\nd\nc\n'], '2: record 3 (c) is not in tree order'],
  [['a-\na/b\n'], '1: record 2 (a/b) is not in tree order'],
  [['a\n\nb\n'], '1: record 2 () is not in tree order'],
  [['a\nb\n', 'b\n'], 'record 2 (b)'],
  [['a\nb\n', 'b\n'], 'are they shards of one search?'],
  [['a\nb'], '1: record 2 (b) is not ended by a newline'],
  [['a\0', 'b\n'], '2: record 1 (b\\n) is not ended by a NUL'],
  [['a\0', 'b\n'], 'were all shards run with -0'],
  [['a\n\n'], 'it is blank'],
  [['a\rb\r'], 'its lines end with CR alone'],
  [['a\r\na/b\n'], 'only some of its lines end with CRLF'],
  [['tsfind: /data/x: permission denied\n/data/y\n'], 'the file also holds messages'],
  [['a\n', utf16('b\nc\n')], '2: it looks like UTF-16 without a byte-order mark'],
  [[utf16('b\r\n').swap16()], '1: it looks like UTF-16 without a byte-order mark'],
  [[utf16('\ufeffa\n').subarray(0, 5)], '1: it is UTF-16 but ends halfway'],
  [[raw('\xff\xfe\0\0a\0\0\0')], '1: it is UTF-32'],
  [[gzipSync('a\n')], '1: it is compressed with gzip'],
])('refuses %j', (lists, message) => {
  expect(merge(...lists)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(slashed(message)),
  });
});

const withCrlf = (text) => text.replaceAll('\n', '\r\n');

test.each([
  ['CRLF', '\n', withCrlf],
  ['a byte-order mark', '\n', (text) => `\ufeff${text}`],
  ['a byte-order mark and NULs', '\0', (text) => `\ufeff${text}`],
  ['UTF-16 and CRLF, as by PowerShell', '\n', (text) => utf16(`\ufeff${withCrlf(text)}`)],
  ['big-endian UTF-16', '\n', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 and NULs', '\0', (text) => utf16(`\ufeff${text}`)],
])('parts saved with %s merge to the same bytes', (_, end, save) => {
  // The parts span many chunks, whose borders fall inside characters and line ends.
  const paths = numbered(20_000, (n) => [`${n}é😀😀😀${end}`, `${n}é😀😀😀/ab${end}`]);
  const parts = [0, 1, 2].map((part) => paths.filter((_, at) => at % 3 === part).flat());
  const { stdout, ...rest } = merge(
    ...parts.map((part) => save(asPrinted(part.join('')))),
    save(''),
  );
  expect(rest).toMatchObject({ status: 0, stderr: '' });
  expect(stdout === utf8(paths.flat().join(''))).toBe(true);
});

test('one part with CRLF among others is merged, and named', () => {
  expect(merge('a\r\na/c\r\n', 'a/b\n')).toMatchObject({
    status: 0,
    stdout: 'a\na/b\na/c\n',
    stderr: expect.stringContaining('1: its lines end with CRLF, unlike those of 2'),
  });
});

test('a byte-order mark may come through a pipe byte by byte', () => {
  const part = String.raw`printf '\357'; sleep 1; printf '\273\277a\n'`;
  expect(shell(tree(), `{ ${part}; } | tsfind --merge -`).stdout).toBe('a\n');
});

/** Every hundredth part is larger than a chunk. */
function manyParts(count) {
  const parts = numbered(count, (part) =>
    numbered(part.endsWith('99') ? 8000 : 3, (line) => `${line}/${part}\n`),
  );
  const top = memoryTree(...parts.map((lines, at) => [`part.${at}`, lines.join('')]));
  return { top, merged: parts.flat().sort().join('') };
}

test.each([1024, 40])('2,000 parts and a pipe merge under ulimit -n %d', (limit) => {
  needs('linux');
  const { top, merged } = manyParts(2000);
  const { stdout, ...rest } = shell(top, `ulimit -n ${limit}; tsfind --merge part.* <(echo z)`);
  expect(rest).toMatchObject({ status: 0, stderr: '' });
  expect(stdout === `${merged}z\n`).toBe(true);
});

test('the library leaves descriptors to its host, and notices a part that changes meanwhile', () => {
  needs('unixPaths');
  const { top } = manyParts(400);
  const before = readdirSync('/dev/fd').length;
  const paths = mergeShards(Array.from({ length: 400 }, (_, at) => `${top}/part.${at}`));
  expect(String(paths.next().value)).toBe('00000/00000');
  expect(readdirSync('/dev/fd').length - before).toBeLessThanOrEqual(128);
  appendFileSync(`${top}/part.399`, 'z\n');
  expect(() => [...paths]).toThrow('part.399: it changed during the merge');
  expect(readdirSync('/dev/fd').length).toBeLessThanOrEqual(before);
});

test('it streams from pipes that never end', () => {
  needs('gnu');
  const list = (first) => `<(seq -f %015.0f ${first} 2 inf)`;
  const { lines } = shell(tree(), `tsfind --merge ${list(1)} ${list(2)} | sed -n '200000{p;q}'`);
  expect(lines).toEqual(['000000000200000']);
});

test('a terminal gets names escaped', () => {
  expect(onTerminal(tree(['1', 'a\x1b[31m\n']), 'tsfind --merge - < 1').stdout).toBe(
    'a\\x1B[31m\n',
  );
});

test.each([
  ['--merge', 'expected the files'],
  ['--merge nowhere', 'nowhere: no such file or directory'],
  ['--merge README.md -e c', '--merge cannot be used with --ext c'],
])('%s is a usage error', (words, message) => {
  expect(refusal(words)).toContain(message);
});
