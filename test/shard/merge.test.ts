import { expect, test } from 'vitest';
import { commandFor } from '../support/command';
import { tree } from '../support/tree';

const { run, shell, refusal, onTerminal } = commandFor('');
const merge = (...lists) =>
  run(tree(...lists.map((text, at) => [`${at + 1}`, text])), [
    '--merge',
    ...lists.map((_, at) => `${at + 1}`),
  ]);

test.each([
  [['a\na/z\n', '', 'a-\nb\n', 'a/b\n'], 'a\na/b\na/z\na-\nb\n'],
  [['+\nb\n', './-a\n./-a/b\n'], '+\n./-a\n./-a/b\nb\n'],
  [['a\nb\0', 'a\0c\0'], 'a\0a\nb\0c\0'],
  [['', ''], ''],
])('merges %j', (lists, stdout) => {
  expect(merge(...lists)).toMatchObject({ status: 0, stdout, stderr: '' });
});

test.each([
  [['a\n', 'b\nd\nc\n'], '2: record 3 (c) is not in tree order'],
  [['a-\na/b\n'], '1: record 2 (a/b) is not in tree order'],
  [['a\n\nb\n'], '1: record 2 () is not in tree order'],
  [['a\nb\n', 'b\n'], 'record 2 (b)'],
  [['a\nb\n', 'b\n'], 'are they shards of one search?'],
  [['a\nb'], '1: record 2 (b) is not ended by a newline'],
  [['a\0', 'b\n'], '2: record 1 (b\\n) is not ended by a NUL'],
])('refuses %j', (lists, message) => {
  expect(merge(...lists)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

test('it streams from pipes that never end', () => {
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
