import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { has, needs } from '../support/system';
import { AWKWARD, filesIn, memoryTree, tree, utf8 } from '../support/tree';

underBothEngines('--move-to', ({ run, list, shell, refusal }) => {
  describe.each([
    ['one device', tree],
    ['another device', memoryTree],
  ])('on %s', (_, makeOut) => {
    beforeEach(() => void (makeOut === memoryTree && needs('secondDevice')));

    test('a file arrives with its contents and its time, and leaves its place', () => {
      const contents = randomBytes(3 << 20);
      const [top, out] = [tree([utf8('d/sub/é.bin'), contents]), makeOut()];
      utimesSync(`${top}/d/sub/é.bin`, 1e9, 1e9);
      list(top, ['-rf', '--move-to', out]);
      expect([filesIn(top), filesIn(out)]).toEqual([[], [utf8('d/sub/é.bin')]]);
      expect(statSync(`${out}/d/sub/é.bin`).mtimeMs).toBe(1e12);
      expect(readFileSync(`${out}/d/sub/é.bin`).equals(contents)).toBe(true);
    });

    test('names, contents, modes, times and links arrive as they were', () => {
      const top = tree(
        ...AWKWARD.map((name) => [`d/${name}`, name]),
        'd/link -> nowhere',
        'd/empty/',
        'd/zero',
        [`d/${'n'.repeat(255)}`, 'x'.repeat(3 << 20)],
      );
      const out = `${makeOut()}/new/out`;
      const describeTree = (path) =>
        shell(
          path,
          `find d -mindepth 1 -printf '%p %y %m %.16T@ %l\\n' | sort; find d -type f -exec cksum {} + | sort`,
        ).stdout;
      shell(
        top,
        'chmod 750 d/empty; chmod 604 d/zero; touch -hd "2001-02-03 04:05:06.123456" d/* d/*/*',
      );
      const before = describeTree(top);
      list(top, ['d', '-r', '-n', '*', '--move-to', out]);
      expect(describeTree(out)).toBe(before);
      expect(list(top, '-r')).toEqual(['d']);
    });

    test('it never overwrites, follows no link there, and a dry run says the same', () => {
      const top = tree(['a/taken', 'new'], 'a/free', 'b/f', 'c/f', 'w/a/free');
      const out = makeOut(['a/taken', 'old'], has('links') ? 'b -> a' : 'b', 'c');
      const words = `-C w ../a ../b ../c a -f --move-to ${out}`;
      const expected = {
        status: 1,
        stderr: [
          `../a/taken: ${out}/a/taken exists already`,
          `../b/f: ${out}/b is in the way, and is no directory`,
          `../c/f: ${out}/c is in the way, and is no directory`,
          `a/free: ${out}/a/free exists already`,
        ]
          .map((message) => `tsfind: cannot move ${message}\n`)
          .join(''),
      };
      expect(run(top, `${words} --dry-run`)).toMatchObject({ ...expected, lines: ['../a/free'] });
      expect(run(top, words)).toMatchObject(expected);
      expect(filesIn(top)).toEqual(['a/taken', 'b/f', 'c/f', 'w/a/free']);
      expect(filesIn(out)).toEqual(['a/free', 'a/taken', 'b', 'c']);
      expect(readFileSync(`${out}/a/taken`, 'utf8')).toBe('old');
    });

    test('a directory that still holds something stays, and a private one stays private', () => {
      const [top, out] = [tree('d/.hidden', 'd/f'), makeOut()];
      chmodSync(`${top}/d`, 0o700);
      expect(run(top, `-r -n * --no-hidden --move-to ${out}`)).toMatchObject({
        status: 1,
        stderr:
          'tsfind: cannot move d: directory not empty (--whole takes a directory with its contents)\n',
      });
      expect([filesIn(top), filesIn(out)]).toEqual([['d/.hidden'], ['d/f']]);
      if (has('modes')) expect(statSync(`${out}/d`).mode & 0o777).toBe(0o700);
    });

    test('--empty moves the directories that it has emptied', () => {
      const [top, out] = [tree('a/b/zero', ['full', 'x']), makeOut()];
      expect(run(top, `-r --empty --stats --move-to ${out}`).stderr).toContain(
        ' moved=3 errors=0 ',
      );
      expect([list(top, '-r'), filesIn(out)]).toEqual([['full'], ['a/b/zero']]);
    });

    test('a file in a directory that cannot be written stays, and is not copied', () => {
      const [top, out] = [tree('a/f', 'b/g'), makeOut()];
      chmodSync(`${top}/a`, 0o555);
      expect(run(top, `-rf --move-to ${out}`, { unprivileged: true })).toMatchObject({
        status: 1,
        stderr: 'tsfind: cannot move a/f: permission denied\n',
      });
      expect([filesIn(top), filesIn(out)]).toEqual([['a/f'], ['b/g']]);
    });
  });

  test.each([
    ['w/../../top/a', 'top/a/f'],
    ['./a/f', 'a/f'],
    ['-a a', 'TOP/a/f'],
  ])('the printed path of %s leads nowhere outside', (words, path) => {
    const top = `${tree('top/a/f', 'top/w/')}/top`;
    list(top, `${words} -f --move-to out`);
    expect(filesIn(top)).toEqual([`out/${path.replace('TOP', top.replace(/^(.:)?\//, ''))}`]);
  });

  test('the destination is not searched, in this run or the next', () => {
    const top = tree(['a', 'photo'], ['b', 'photo'], ['c', 'photo']);
    list(top, '-r -n b --move-to 0/out');
    list(top, '-r --extra-copies --move-to 0/out');
    list(top, '-r --not -n a --move-to 0/out');
    expect(filesIn(top)).toEqual(['0/out/b', '0/out/c', 'a']);
    expect(run(top, '-rf --move-to 0/out --why 0/out/b').lines).toEqual([
      '0/out/b: not listed: 0/out is protected by --move-to',
    ]);
  });

  test('a dry run, or a run without matches, makes no destination', () => {
    const top = tree('d/a');
    expect(list(top, '-rf --move-to out --dry-run')).toEqual(['d/a']);
    list(top, '-r -n none --move-to out');
    expect(existsSync(`${top}/out`)).toBe(false);
  });

  test.each([
    ['--move-to /tmp/out', "--move-to needs a filter; to move everything, add -n '*'"],
    ['-f --move-to=', 'expected a directory'],
    ['-f --move-to --dry-run', 'would take --dry-run as its value'],
    ['-f --move-to README.md', '--move-to README.md: not a directory'],
    ['-f --move-to README.md/out', 'not a directory'],
    ['-f --move-to .', 'the destination is never searched, so no-such-root must not lie in it'],
    ['-f --keep docs --move-to docs/out', 'it lies in a folder of --keep'],
    ['-f --keep src/cli --move-to src', 'the destination is never searched'],
    ['-f --move-to out --delete', 'cannot be used with'],
    ['-f --move-to a --move-to b', 'cannot be used with'],
    ['-f --move-to out -L', 'cannot be used with --follow-symlinks'],
    ['-f --move-to out --sort size', 'cannot be used with --sort size'],
  ])('refuses "%s"', (words, message) => {
    expect(refusal(`no-such-root ${words}`)).toContain(message);
  });
});
