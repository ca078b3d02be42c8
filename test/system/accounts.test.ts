// Accounts that are not in /etc, as with LDAP or on macOS. nss_wrapper makes the C library know them.
import { execFileSync } from 'node:child_process';
import { chownSync, cpSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor, PROJECT, underBothEngines } from '../support/command';
import { has, needs, skip } from '../support/system';
import { tree } from '../support/tree';

const NSS_WRAPPER = has('linux')
  ? execFileSync('cc', ['-print-file-name=libnss_wrapper.so'], {
      encoding: 'utf8',
    }).trim()
  : '';
const MEMBERS = Array.from({ length: 3000 }, (_, number) => `member${number}`).join(',');

/** A tree with a file of zoë's, and an environment in which only these programs are on the PATH. */
function setUp(...programs) {
  needs('linux');
  if (!existsSync(NSS_WRAPPER) || process.getuid() !== 0) skip('it needs root and libnss-wrapper');
  const top = tree('d/hers', 'd/other', 'd/skipped', 'programs/', ['home/ignore', 'skipped']);
  execFileSync(
    'sh',
    [
      '-ec',
      `echo "zoë:x:4321:5432::$PWD/home:/bin/sh" > passwd; echo "staff2:x:5432:${MEMBERS}" > group
    git init -q d; git -C d config core.excludesFile '~zoë/ignore'`,
    ],
    { cwd: top },
  );
  chownSync(`${top}/d/hers`, 4321, 5432);
  symlinkSync(process.execPath, `${top}/programs/node`);
  for (const program of programs) symlinkSync(`/usr/bin/${program}`, `${top}/programs/${program}`);
  const env = {
    PATH: `${top}/programs`,
    LD_PRELOAD: `${process.env.LD_PRELOAD ?? ''} ${NSS_WRAPPER}`,
    NSS_WRAPPER_PASSWD: `${top}/passwd`,
    NSS_WRAPPER_GROUP: `${top}/group`,
    NSS_WRAPPER_DISABLE_DEEPBIND: '1',
  };
  return { top, env };
}

const ownerIn = ({ stdout }) => Buffer.from(stdout, 'latin1').toString().split(/ +/)[1];

underBothEngines('accounts', ({ run, list }) => {
  test('come from the C library, without getent', () => {
    const { top, env } = setUp();
    expect(list(top, 'd --owner zoë:staff2', { env })).toEqual(['d/hers']);
    expect(ownerIn(run(top, 'd/hers -l', { env }))).toBe('zoë');
    expect(list(top, 'd -G', { env })).toEqual(['d/hers', 'd/other']);
    expect(run(top, '--owner nobody2', { env })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no user'),
    });
  });
});

// It answers as dscacheutil(1) does.
const DSCACHEUTIL = `#!/bin/sh
case "$*" in
  '-q user -a name zoë' | '-q user -a uid 4321') printf 'name: zoë\\npassword: *\\nuid: 4321\\ngid: 5432\\ndir: %s\\n\\n' "$PWD/home" ;;
  '-q group -a name staff2') printf 'name: staff2\\npassword: *\\ngid: 5432\\n\\n' ;;
esac`;

test.for(['getent', 'dscacheutil', 'id'])('without the addon they come from %s', (program) => {
  const { top, env } = setUp(...(program === 'dscacheutil' ? [] : [program]));
  if (program === 'dscacheutil')
    writeFileSync(`${top}/programs/${program}`, DSCACHEUTIL, { mode: 0o755 });
  for (const part of ['bin', 'dist'])
    cpSync(PROJECT + part, `${top}/${part}`, {
      recursive: true,
      filter: (path) => !path.endsWith('.node'),
    });
  const search = (words) =>
    commandFor('portable').spawn(top, [process.execPath, 'bin/tsfind.js', ...words.split(' ')], {
      env,
    });

  expect(search('d --owner zoë').lines).toEqual(['d/hers']);
  expect(ownerIn(search('d/hers -l'))).toBe('zoë');
  expect(search('--owner nobody2').status).toBe(2);
  if (program === 'id') return;
  expect(search('d --owner :staff2').lines).toEqual(['d/hers']);
  expect(search('d -G').lines).toEqual(['d/hers', 'd/other']);
});
