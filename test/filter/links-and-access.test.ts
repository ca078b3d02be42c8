import { chmodSync, linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { split } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { tree, utf8 } from '../support/tree';

inProcessUnderBothEngines('links and access', ({ list, refusal, why }, command) => {
  test('--same-file takes symbolic links only with -L', async () => {
    const top = tree('d/file', 'd/other', 'd/soft -> file', 'd/bad -> nowhere');
    linkSync(`${top}/d/file`, `${top}/d/hard`);
    for (const [follow, file, names] of [
      ['', 'file', 'file hard'],
      ['', 'soft', 'soft'],
      ['-L', 'soft', 'file hard soft'],
      ['-L', 'bad', 'bad'],
    ]) {
      const expected = names.split(' ').map((name) => `d/${name}`);
      expect(await list(top, `d ${follow} --same-file d/${file}`)).toEqual(expected);
      const judge = command.spawn(top, split(`find ${follow} d -samefile d/${file}`));
      expect(judge.lines.sort()).toEqual(expected);
    }
  });

  test.each([
    ['*lib*', 'absolute relative'],
    ['/usr/*.so', 'absolute'],
    ['..?lib[/]?', 'relative'],
    ['*LIB*', ''],
    ['{nothing,caf\u00e9}', 'accent'],
    ['?', 'odd'],
  ])('--link-target %s', async (glob, names) => {
    const links = ['absolute -> /usr/lib/x.so', 'relative -> ../lib/y', 'odd -> \xff'];
    const top = tree('lib', ...links, `accent -> ${utf8('cafe\u0301')}`);
    expect(await list(top, ['--link-target', glob])).toEqual(split(names));
    if (names === '') command.findsNothing(top, ['--link-target', glob]);
  });

  test('each system call is made only for the entries that it could decide', () => {
    const top = tree('dir/', 'file', 'link -> file');
    chmodSync(`${top}/file`, 0o400);
    const words = '--link-target x --or --empty --dirs-only --or --not --writable';
    expect(command.list(top, words, { unprivileged: true })).toEqual(['dir', 'file', 'link']);
  });

  test.each([
    ['--link-target x', 'linkTarget(x)'],
    ['--inode 1', 'inode(1)'],
    ['--same-file .', 'sameFile(.)'],
    ['--unowned', 'unowned'],
    ['--not --readable', 'not readable'],
    ['--not --writable', 'not writable'],
  ])('--why names %s', async (words, label) => {
    const answer = await why(tree('file', 'link -> file'), `${words} --why link`);
    expect(answer).toMatchObject({ status: 1, stdout: expect.stringContaining(label) });
  });

  test.each([
    ['--inode -1', 'expected a whole number'],
    ['--inode 18446744073709551616', 'to 18446744073709551615'],
    ['--same-file nowhere', '--same-file nowhere: cannot read the inode'],
    ['--link-target [z-a]', 'malformed'],
  ])('refuses %s', async (words, message) => {
    expect(await refusal(words)).toContain(message);
  });
});
