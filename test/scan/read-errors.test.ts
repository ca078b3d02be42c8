import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

const unprivileged = true;

function treeWithMode(mode, ...items) {
  const top = tree('a/1', 'locked/secret', 'z/2', ...items);
  chmodSync(`${top}/locked`, mode);
  return top;
}

underBothEngines('read errors', ({ run, shell }) => {
  test.each(['', '-U', '-e none', '-t link', '--min-depth 5', '--count'])(
    'an unreadable directory is named and fails the run with %j',
    (words) => {
      expect(run(treeWithMode(0), `-r ${words}`, { unprivileged })).toMatchObject({
        status: 1,
        stderr: 'tsfind: locked: permission denied\n',
      });
    },
  );

  test('an error takes its place in the order, and all else is listed', () => {
    expect(shell(treeWithMode(0), 'tsfind -r 2>&1', { unprivileged }).lines).toEqual([
      'a',
      'a/1',
      'locked',
      'tsfind: locked: permission denied',
      'z',
      'z/2',
    ]);
  });

  test('a directory that can be read but not searched is listed and named', () => {
    expect(run(treeWithMode(0o444), '-rf', { unprivileged })).toMatchObject({
      status: 1,
      lines: ['a/1', 'locked/secret', 'z/2'],
      stderr: 'tsfind: locked: permission denied\n',
    });
  });

  test('a directory beyond the depth limit is not opened', () => {
    expect(run(treeWithMode(0), '', { unprivileged })).toMatchObject({
      status: 0,
      lines: ['a', 'locked', 'z'],
      stderr: '',
    });
  });

  test.each(['-L', 'peek', 'peek -L'])(
    'a link whose target is out of reach is one error: %s',
    (words) => {
      const top = treeWithMode(0, 'peek -> locked/secret');
      expect(run(top, `${words} -t link`, { unprivileged })).toMatchObject({
        status: 1,
        lines: ['peek'],
        stderr: 'tsfind: peek: permission denied\n',
      });
    },
  );

  test('output that cannot be written is an error', () => {
    expect(shell(tree('f'), 'tsfind >/dev/full')).toMatchObject({
      status: 1,
      stderr: 'tsfind: cannot write the output: no space left on device\n',
    });
  });
});
