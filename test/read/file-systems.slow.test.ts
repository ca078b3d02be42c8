import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountAt, oddTree } from '../support/mounts';
import { remembered } from '../support/reference';
import { numbered, populate, sharedTree, tree, utf8 } from '../support/tree';

const ITEMS = [
  'a/a/a/a/f',
  'a/b/f',
  'a/up -> ..',
  'caf\xe9/\xff',
  'empty/',
  'gone -> nowhere',
  'to -> a/b',
  ['.gitignore', 'b/'],
  ...numbered(40, (n) => `wide/${n}`),
];
const SEARCHES = [
  '-r',
  '-rU',
  '-rf',
  '-rL',
  '-rL --unique',
  '-rG',
  '-r --empty --or --broken',
  '-r a/b/f a a/b . -t f',
  '-r --tree',
];

const disk = sharedTree(ITEMS);

underBothEngines('odd file systems', ({ engine, run, list, shell }) => {
  const onDisk = remembered((words) => run(disk.top, words));

  function expectSameResults(odd) {
    for (const words of SEARCHES) {
      const [found, expected] = [run(odd, words), onDisk(words)];
      if (words === '-rU') expect(found.lines.sort()).toEqual(expected.lines.sort());
      else expect(found, words).toEqual(expected);
    }
  }

  test.for(['no-types', 'few=3', 'one-inode', 'no-types few=1 one-inode latency=1'])(
    'FUSE with %s lists as a disk does',
    (options, context) => {
      const top = oddTree(context, options, ...ITEMS);
      expectSameResults(`${top}/odd`);
    },
  );

  test.for([
    ['tmpfs', 'mount -t tmpfs none "$0"'],
    [
      'ext4 without entry types',
      'truncate -s 8M "$0.img"; mkfs.ext4 -qO ^filetype "$0.img"; mount -o loop "$0.img" "$0"; rmdir "$0/lost+found"',
    ],
  ])('%s lists as any other, and is a boundary', ([, script], context) => {
    const top = tree('mounted/');
    mountAt(context, `${top}/mounted`, script);
    expectSameResults(populate(`${top}/mounted`, ITEMS));
    expect(list(top, '-r --one-file-system -E *.img')).toEqual(['mounted']);
  });

  // With `follow`, only the link comes without a type, so looking it up by its twin's name succeeds.
  test.for(['follow', 'follow no-types'])(
    'a name never takes the type of its twin in another encoding: %s',
    (options, context) => {
      const [once, twice] = [utf8('é'), utf8('Ã©')];
      const top = oddTree(context, options, 'd/f', `${once} -> d`, twice);
      expect(list(`${top}/odd`, '-r --format {}:{type}')).toEqual([
        'd:dir',
        'd/f:file',
        `${twice}:file`,
        `${once}:dir`,
        `${once}/f:file`,
      ]);
    },
  );

  test('a bind mount of an ancestor is a loop that keeps its type', (context) => {
    const top = tree('a/b/again/', 'a/f');
    mountAt(context, `${top}/a/b/again`, 'mount --bind "$0/../.." "$0"');
    expect(run(top, '-r --format {}:{type}')).toMatchObject({
      status: 0,
      lines: ['a:dir', 'a/b:dir', 'a/b/again:dir', 'a/f:file'],
      stderr: 'tsfind: a/b/again: loops back to a; not entered\n',
    });
  });

  test.for(['follow', 'follow one-inode'])(
    'a loop that the server makes is found: %s',
    (options, context) => {
      expect(run(oddTree(context, options, 'a/b/up -> ..'), 'odd -r')).toMatchObject({
        status: 0,
        lines: ['odd/a', 'odd/a/b', 'odd/a/b/up'],
        stderr: 'tsfind: odd/a/b/up: loops back to odd/a; not entered\n',
      });
    },
  );

  test.for(['', '-U', '-G'])(
    'a failure halfway through a directory is named %s',
    (order, context) => {
      const top = oddTree(context, '', 'fails/1', 'fails/2', 'fails/3', 'z');
      const { status, lines, stderr } = run(top, `odd -rf ${order}`);
      expect({ status, stderr }).toEqual({ status: 1, stderr: 'tsfind: odd/fails: i/o error\n' });
      expect(lines.sort()).toEqual(
        engine === 'native' ? ['odd/fails/1', 'odd/fails/2', 'odd/z'] : ['odd/z'],
      );
    },
  );

  test.for(['', 'no-types'])(
    'entries that are listed and then gone are no error %s',
    (options, context) => {
      const top = oddTree(context, options, 'a', 'ghost', 'ghosts/f', 'z');
      expect(list(top, 'odd -r -S 0 --or --empty')).toEqual(['odd/a', 'odd/z']);
      expect(list(top, 'odd -r --format {/}{size}')).toEqual(['a0', 'z0']);
    },
  );

  test('a missing birth time warns once, in filters, sorts and columns', (context) => {
    const top = oddTree(context, '', 'a/1', 'b/2');
    const stderr = expect.stringMatching(/^tsfind: odd\/a\S*: .* keeps no birth time .*\n$/);
    expect(run(top, 'odd -r --time born --older 1s')).toMatchObject({
      status: 0,
      lines: [],
      stderr,
    });
    expect(run(top, 'odd -rf --time born --sort time')).toMatchObject({
      status: 0,
      lines: ['odd/a/1', 'odd/b/2'],
      stderr,
    });
    expect(run(top, 'odd -l --time born')).toMatchObject({
      stdout: expect.stringMatching(/ \? +odd\/a\n/),
      stderr,
    });
    expect(list(top, 'real -rf --time born --newer 1h')).toHaveLength(2);
  });

  test.for([
    ['', ['odd/a/1']],
    ['-U', ['odd/a/1', 'odd/z/2']],
  ])(
    'what is known comes out while a read hangs, and an interrupt ends it %s',
    ([order, lines], context) => {
      const top = oddTree(context, '', 'a/1', 'hangs/x', 'z/2');
      const script = `set -m; tsfind odd -rf ${order} > out & until [ "$(cat out | wc -l)" -ge ${lines.length} ]; do sleep 0.05; done
      kill -INT $!; wait $!; echo $?; sort out`;
      expect(shell(top, script).lines).toEqual(['130', ...lines]);
    },
  );

  test('a read that hangs past the limit holds up no result', (context) => {
    const top = oddTree(context, '', 'a/1', 'hangs/x');
    // Node cannot exit before its own threads return, so the portable engine needs the read to end.
    const release = engine === 'native' ? '' : 'mv real/hangs real/released';
    expect(shell(top, `tsfind odd -rf --limit 1 | { head -1; ${release || ':'}; }`)).toMatchObject({
      status: 0,
      lines: ['odd/a/1'],
    });
  });

  test('more reads than four can wait at once', (context) => {
    const top = oddTree(context, '', ...numbered(10, (n) => `${n}/hangs/`), 'z/z/z/f');
    const script =
      'tsfind odd -rfU -j 12 | { head -1; for d in real/0*; do mv $d/hangs $d/released; done; }';
    expect(shell(top, script).lines).toEqual(['odd/z/z/z/f']);
  });

  test('slow reads grow the pool, unless its size was given', (context) => {
    const top = oddTree(context, 'latency=3', ...numbered(150, (n) => `${n}/`));
    const workers = (words) =>
      Number(/workers=(\d+)/.exec(run(top, `odd -rc --stats ${words}`).stderr)[1]);
    expect(workers('')).toBeGreaterThanOrEqual(32);
    expect(workers('-j 9')).toBe(9);
  });

  test('/proc lists as find sees it, and can be searched while processes come and go', () => {
    const top = tree();
    expect(list(top, '/proc/sys/kernel -r').sort()).toEqual(
      shell(top, 'find /proc/sys/kernel -mindepth 1').lines.sort(),
    );
    const script = `for i in $(seq 300); do sleep 0; done &
      tsfind /proc -d 3 -n version -S 0; status=$?; wait; exit $status`;
    const { status, lines, stderr } = shell(top, script);
    // Even root may be denied parts of /proc, and Linux gives EINVAL for the net directory of a
    // process that has ended. Nothing else may fail the run.
    expect(stderr).toMatch(
      /^(tsfind: \/proc\/(.*: permission denied|\d+\/net: invalid argument)\n)*$/,
    );
    expect({ status, lines }).toEqual({
      status: stderr === '' ? 0 : 1,
      lines: expect.arrayContaining(['/proc/version']),
    });
    expect(stderr).not.toMatch(/no such/);
  });
});
