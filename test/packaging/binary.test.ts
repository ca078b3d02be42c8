// How a single-file binary loads its addon. It runs when TEST_BIN names a folder that holds one.
import { chmodSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor } from '../support/command';
import { mountAt } from '../support/mounts';
import { tree } from '../support/tree';

const { shell } = commandFor('');
const ALONE = 'env -i TMPDIR=$PWD/tmp $(command -v tsfind)';

test('it needs no node and no environment, and gives the addon no name', () => {
  const top = tree('tmp/', 'd/f');
  chmodSync(`${top}/tmp`, 0o777);
  const { lines, stderr } = shell(top, `strace -f -e trace=%file ${ALONE} d --engine native`);
  expect(lines).toEqual(['d/f']);
  expect(stderr).toContain('O_TMPFILE');
  expect(stderr).not.toMatch(/O_CREAT|mkdir/);
  expect(readdirSync(`${top}/tmp`)).toEqual([]);
});

test.for(['ro', 'noexec'])(
  'it searches where every temporary directory is %s',
  (option, context) => {
    const top = tree('tmp/', 'd/f');
    mountAt(context, `${top}/tmp`, `mount -t tmpfs -o ${option} none "$0"`);
    expect(shell(top, `${ALONE} d`)).toMatchObject({ status: 0, lines: ['d/f'], stderr: '' });
    const script = `unshare --mount sh -ec 'mount --bind tmp /dev/shm; ${ALONE} d; ${ALONE} --version'`;
    expect(shell(top, script).lines).toEqual(['d/f', expect.stringContaining('portable engine')]);
    expect(readdirSync(`${top}/tmp`)).toEqual([]);
  },
);
