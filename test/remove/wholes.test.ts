// What --whole --delete and --whole --move-to take and leave. test/search/wholes.test.ts has the plain cases.
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountAt } from '../support/mounts';
import { skipUnlessInstalled } from '../support/programs';
import { IS_WINDOWS, skip } from '../support/system';
import { filesIn, memoryTree, numbered, tree } from '../support/tree';

const IN_WHOLES = ['d/a/w/sub/deep/f', 'd/a/w/sub/g', 'd/a/w/x', 'd/b/w/y'];
const OUTSIDE = ['d/a/main', 'other/photo'];
const STAYS = 'stays, with what is excluded, protected or mounted in it';

underBothEngines('taking wholes', ({ run, list }) => {
  /** Runs a line after its dry run, which must change nothing and foresee the status and the messages. */
  function dryThenReal(top, line, from = top) {
    const before = filesIn(top);
    const dry = run(from, `${line} --dry-run`);
    expect(filesIn(top)).toEqual(before);
    const { status, stderr } = run(from, line);
    expect(dry).toMatchObject({ status, stderr });
    return { status, stderr, announced: dry.lines };
  }

  describe.each(['--delete', '--move-to'])('%s', (flag) => {
    /** Also checks that a move has lost no file. `left` is what remains beside `OUTSIDE`. */
    function take(top, line, from = '') {
      const destination = tree();
      const action = flag === '--delete' ? flag : `${flag} ${destination}`;
      const before = filesIn(top);
      const outcome = dryThenReal(top, `${line} --whole ${action}`, `${top}/${from}`);
      const after = filesIn(top);
      if (flag === '--move-to')
        expect(filesIn(destination)).toHaveLength(before.length - after.length);
      expect(after).toEqual(expect.arrayContaining(OUTSIDE));
      return { ...outcome, left: after.filter((path) => !OUTSIDE.includes(path)) };
    }
    const projects = (...more) => tree(...IN_WHOLES, ...OUTSIDE, ...more);

    test.each(['link', 'link/'])('the root %s is not emptied through the link', (root) => {
      const top = projects('link -> other');
      expect(take(top, `${root} d/b/w -d 0 --min-depth 0 -t dir`)).toEqual({
        status: 1,
        stderr: expect.stringMatching(
          /^tsfind: link\/?: a link to a directory, so it is left alone\n$/,
        ),
        announced: ['d/b/w'],
        left: [...IN_WHOLES.slice(0, 3), 'link'],
      });
    });

    test.each([
      ['d d/a/w/sub/deep', [], []],
      ['d/a/w/sub/deep/ d', [], []],
      ['d d/a/w/sub/link', ['d/a/w/sub/link -> ../../../../other'], ['d/a/w/sub/link']],
    ])('with the roots %s, a warning names the whole that holds a root', (roots, more, left) => {
      const top = projects(...more);
      expect(take(top, `${roots} -r -n w`)).toEqual({
        status: 0,
        stderr: 'tsfind: d/a/w: stays, since a root of the search lies in it\n',
        announced: ['d/a/w', 'd/b/w'],
        left,
      });
    });

    test('ignore rules hold, though an earlier whole contains their file', () => {
      // The files give the removal time to overtake the scan of the second whole.
      const filler = numbered(300, (n) => `d/a/w/z/${n}`);
      const top = projects(['d/a/w/rules', 'y\n'], ...filler, 'd/b/w/.ignore -> ../../a/w/rules');
      expect(take(top, 'd -r -n w -G')).toMatchObject({
        status: 0,
        stderr: `tsfind: d/b/w: ${STAYS}\n`,
        left: ['d/b/w/y'],
      });
    });

    test("git's excludes hold, though an earlier whole contains their file", () => {
      skipUnlessInstalled('git --version');
      const top = projects(['d/a/w/rules', 'y\n']);
      const git = (...words) => execFileSync('git', words, { cwd: `${top}/d/b/w` });
      git('init', '-q', '--template=');
      git('config', 'core.excludesFile', `${top}/d/a/w/rules`);
      const { left } = take(top, 'd -r -n w -G');
      expect(left.filter((path) => !path.includes('.git/'))).toEqual(['d/b/w/y']);
    });

    test.each([
      ['--keep d/a', IN_WHOLES.slice(0, 3), ''],
      ['--keep d/a/w/', IN_WHOLES.slice(0, 3), ''],
      ['--keep d/a/w/sub/deep/', ['d/a/w/sub/deep/f'], `tsfind: d/a/w: ${STAYS}\n`],
      ['-E a/w/sub/', IN_WHOLES.slice(0, 2), `tsfind: d/a/w: ${STAYS}\n`],
      ['-d 2 -E f', ['d/a/w/sub/deep/f'], `tsfind: d/a/w: ${STAYS}\n`],
    ])('%s spares exactly what it names', (words, left, stderr) => {
      expect(take(projects(), `d/ -r -n w ${words}`)).toMatchObject({ status: 0, stderr, left });
    });

    test('links to directories go, and their targets stay', () => {
      const top = projects('d/a/w/link -> ../../../other', 'd/w -> ../other');
      expect(take(top, 'd -r -n w')).toMatchObject({ status: 0, stderr: '', left: [] });
    });

    test.each([
      ['../../..', 'd/a/w/sub'],
      ['d/a/w/sub/../../..', ''],
    ])('the root %s still works after the first whole has taken its path', (root, from) => {
      if (from && IS_WINDOWS) skip('Windows cannot remove a working directory');
      expect(take(projects(), `${root} -r -n w`, from)).toMatchObject({
        status: 0,
        stderr: '',
        left: [],
      });
    });

    test('a whole below a mount point goes, and a mount in a whole stays', (context) => {
      const top = projects('d/c/');
      mountAt(context, `${top}/d/c`, 'mount -t tmpfs none "$0"; mkdir "$0/w"; touch "$0/w/z"');
      mountAt(context, `${top}/d/a/w/sub/e x`, `mkdir "$0"; mount --bind ${top}/other "$0"`);
      expect(take(top, 'd -r -n w')).toMatchObject({
        status: 1,
        stderr: `tsfind: d/a/w/sub/e x: a mount point, so it is left alone\ntsfind: d/a/w: ${STAYS}\n`,
        left: ['d/a/w/sub/e x/photo'],
      });
    });
  });

  test.each(['d/a/w/bin', 'd/a/w/new/bin', 'd/a/w/sub/bin', 'd/b/w/new/bin'])(
    'a warning names the whole that holds the destination %s',
    (bin) => {
      const top = tree(...IN_WHOLES);
      expect(dryThenReal(top, `d -r -n w --whole --move-to ${bin}`)).toMatchObject({
        status: 0,
        stderr: `tsfind: ${bin.slice(0, 5)}: ${STAYS}\n`,
      });
      expect(filesIn(top)).toEqual(IN_WHOLES.map((path) => `${bin}/${path}`));
    },
  );

  test.each(['-E *7.keep', '-G'])('%s spares its files throughout large wholes', (words) => {
    const files = numbered(3000, (n) => `d/${n[4] % 3}/w/${n[2]}/${n[3]}/${n}.keep`);
    const top = memoryTree(...files, ['d/.ignore', '*7.keep\n']);
    expect(run(top, `d -r -n w --whole --delete ${words}`).status).toBe(0);
    const spared = files.filter((path) => path.endsWith('7.keep'));
    expect(filesIn(top)).toEqual(['d/.ignore', ...spared].sort());
    expect(list(top, 'd -r -t dir --empty')).toEqual(['d/0', 'd/2']);
  });
});
