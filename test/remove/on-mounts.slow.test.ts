// Removal on real servers and overlays. It must be right both ways: a file seen twice stays, and a copy goes.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountAt, VIEWS, viewAt } from '../support/mounts';
import { filesIn, numbered, tree } from '../support/tree';

const X = '-r --extra-copies --delete';

underBothEngines('removal', ({ run, list, shell }) => {
  describe.each(Object.entries(VIEWS))('on %s', (name, script) => {
    /** `m` is a view of `p`, whose files were renamed after they were written. */
    const withView = (context, ...items) => {
      const top = tree('p/', ...items);
      shell(
        top,
        'find p -type f -exec touch -d 2020-01-01 {} \\; -exec mv {} {}.old \\; -exec mv {}.old {} \\;',
      );
      viewAt(context, script, `${top}/p`, `${top}/m`);
      return top;
    };

    test.for([
      ['p', 'm', '--delete', 'removing'],
      ['m', 'p', '--delete', 'removing'],
      ['p', 'm', '--move-to out', 'moving'],
      ['m', 'p', '--move-to out', 'moving'],
    ])('a file seen twice stays: %s %s %s', ([first, second, action, verb], context) => {
      const top = withView(context, ['p/a.jpg', 'one'], ['p/sub/b.jpg', 'two'.repeat(50_000)]);
      expect(run(top, `${first} ${second} -r --extra-copies ${action}`)).toMatchObject({
        status: 1,
        stderr: ['a.jpg', 'sub/b.jpg']
          .map(
            (path) =>
              `tsfind: not ${verb} ${second}/${path}: it may be ${first}/${path} itself, by another path\n`,
          )
          .join(''),
      });
      expect(filesIn(`${top}/p`)).toEqual(['a.jpg', 'sub/b.jpg']);
    });

    test.for(['p m', 'm p'])('its true copies go all the same: %s', (roots, context) => {
      const top = withView(context, ['p/a.jpg', 'one'], ['p/b.jpg', 'one'], ['z/c.jpg', 'one']);
      run(top, `${roots} z ${X}`);
      expect([filesIn(`${top}/p`), filesIn(`${top}/z`)]).toEqual([['a.jpg'], []]);
    });

    test.for([
      ['photos m', ['photos/a.jpg']],
      ['m photos', ['p/a.jpg']],
    ])('a copy made by cp -p goes: %s', ([roots, left], context) => {
      const top = withView(context, ['p/a.jpg', 'one'], 'photos/');
      shell(top, 'cp -p p/a.jpg photos/');
      expect(list(top, `${roots} ${X} --dry-run`)).toHaveLength(1);
      list(top, `${roots} ${X}`);
      expect(list(top, 'p photos')).toEqual(left);
    });

    test.for([
      ['m', 'p', X],
      ['p', 'm', X],
      ['m', 'p', '-rf --delete'],
      ['p', 'm', '-rf --move-to out'],
      ['m', 'p', '-rf -X rm'],
    ])('what %s shows of a kept folder in %s stays under %s', ([root, kept, words], context) => {
      const top = withView(
        context,
        ...['p/keep/A/f', 'p/keep/B/f', 'p/keep/B/g', 'p/other'].map((path) => [path, 'one']),
      );
      run(top, `${root} --keep ${kept}/keep ${words}`);
      expect(filesIn(`${top}/p`)).toEqual(['keep/A/f', 'keep/B/f', 'keep/B/g']);
    });

    test('so does what it shows of a part of a kept folder', (context) => {
      const top = tree(...['photos/A/f', 'photos/B/C/f', 'other/f'].map((path) => [path, 'one']));
      viewAt(context, script, `${top}/photos/B`, `${top}/m`);
      run(top, `m other --keep photos ${X}`);
      expect(list(top, 'photos other -rf')).toEqual(['photos/A/f', 'photos/B/C/f']);
    });

    // Without times and a source in the mount table, only the experiment can tell.
    if (name !== 'rclone without times')
      test('a command does not get a file that looks like its own copy', (context) => {
        const top = withView(context, ['p/a.jpg', 'one'], ['z/b.jpg', 'one']);
        expect(run(top, 'p m z --extra-copies -X rm')).toMatchObject({
          status: 1,
          stderr: 'tsfind: no command for m/a.jpg: it may be p/a.jpg itself, by another path\n',
        });
        expect(list(top, 'p z')).toEqual(['p/a.jpg']);
      });
  });

  test('where the mount table names the source, a command and a dry run know of it', (context) => {
    const top = tree(['p/a.jpg', 'one'], ['z/b.jpg', 'one']);
    viewAt(
      context,
      VIEWS['rclone without times'].replace('--devname label', ''),
      `${top}/p`,
      `${top}/m`,
    );
    expect(run(top, `p m z ${X} --dry-run`)).toMatchObject({ status: 1, lines: ['z/b.jpg'] });
    expect(run(top, 'p m z --extra-copies -X rm').status).toBe(1);
    expect(list(top, 'p z')).toEqual(['p/a.jpg']);
  });

  test('two cached mounts of one remote are known by their sources', (context) => {
    const top = tree(['p/sub/a.jpg', 'one'], ['z/b.jpg', 'one']);
    const script = VIEWS['rclone that trusts its cache'].replace(
      '--devname label',
      '--devname "remote:$(realpath "$1")"',
    );
    viewAt(context, script, `${top}/p`, `${top}/m`);
    viewAt(context, script, `${top}/p/sub`, `${top}/n`);
    expect(run(top, `m n z ${X}`).stderr).toBe(
      'tsfind: not removing n/a.jpg: it may be m/sub/a.jpg itself, by another path\n',
    );
    expect(list(top, 'p z -rf')).toEqual(['p/sub/a.jpg']);
  });

  test.for(['m n', 'n --keep m'])(
    'two cached mounts with unrelated sources are found out: %s',
    (roots, context) => {
      const top = tree(['p/a.jpg', 'one'], ['z/b.jpg', 'one']);
      viewAt(context, VIEWS['rclone that trusts its cache'], `${top}/p`, `${top}/m`);
      viewAt(context, VIEWS.rclone, `${top}/p`, `${top}/n`);
      run(top, `${roots} z ${X}`);
      expect(list(top, 'p z -r')).toEqual(['p/a.jpg']);
    },
  );

  test.for(['rclone', 'sshfs'])('--keep knows a file whose size %s has cached', (view, context) => {
    const top = tree(['p/a.jpg', 'one'], 'z/b.jpg');
    viewAt(context, VIEWS[view], `${top}/p`, `${top}/m`);
    shell(top, 'ls -l m; echo more >> p/a.jpg; tsfind m z -rf --keep p --delete');
    expect(list(top, 'p z')).toEqual(['p/a.jpg']);
  });

  test('many copies of one name and size go, with few descriptors', (context) => {
    const covers = (folder) => numbered(300, (n) => [`${folder}/${n}/cover.jpg`, n]);
    const top = tree(...covers('kept'), ...covers('p'));
    viewAt(context, VIEWS.bindfs, `${top}/p`, `${top}/m`);
    expect(shell(top, `ulimit -n 128; tsfind m ${X} --keep kept`)).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect([filesIn(`${top}/p`).length, filesIn(`${top}/kept`).length]).toEqual([0, 300]);
  });

  test('a command gets a copy on a mount with a warning', (context) => {
    const top = tree(['p/a.jpg', 'one'], ['z/a.jpg', 'one']);
    shell(top, 'touch -d 2020-01-01 p/a.jpg');
    viewAt(context, VIEWS.sshfs, `${top}/p`, `${top}/m`);
    expect(run(top, 'z m --extra-copies -X rm')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(
        /^tsfind: m\/a.jpg: a mount may show one file under two paths; .*\n$/,
      ),
    });
    expect(list(top, 'p z')).toEqual(['z/a.jpg']);
  });

  test('a link that the server follows is no copy of its target', (context) => {
    const top = tree(['p/z.jpg', 'one'], 'p/a.jpg -> z.jpg');
    viewAt(context, `${VIEWS.sshfs} -o follow_symlinks`, `${top}/p`, `${top}/m`);
    expect(run(top, `m ${X}`).stderr).toBe(
      'tsfind: not removing m/z.jpg: it may be m/a.jpg itself, by another path\n',
    );
    expect(readFileSync(`${top}/p/a.jpg`, 'utf8')).toBe('one');
  });

  test.for([
    ['d2 pool', X],
    ['d1 pool', X],
    ['pool d1', X],
    ['d2 pool', '--extra-copies -X rm'],
  ])('a pool that joins two copies keeps the contents: %s %s', ([roots, words], context) => {
    const top = tree(['d1/a.jpg', 'one'], ['d2/a.jpg', 'one'], ['z/b.jpg', 'one']);
    shell(top, 'touch -d 2020-01-01 d1/a.jpg');
    viewAt(context, 'mergerfs "$1/d1:$1/d2" "$0"', top, `${top}/pool`);
    run(top, `${roots} z ${words}`);
    expect(list(top, 'd1 d2 z')).toEqual(['d1/a.jpg', 'd2/a.jpg']);
  });

  test.for([
    ['"$PWD"/', 'chmod 600 merged/a.jpg', 'merged lower', 'a.jpg'],
    ['"$PWD"/', 'mv merged/a.jpg merged/b.jpg', 'merged lower', 'b.jpg'],
    ['', 'mv merged/a.jpg merged/b.jpg', 'merged lower', 'b.jpg'],
    ['link-to-', 'chmod 600 merged/a.jpg', 'merged lower', 'a.jpg'],
    ['"$PWD"/', 'touch merged/a.jpg; : >> merged/a.jpg', 'upper merged', 'a.jpg'],
    ['"$PWD"/', 'cp merged/a.jpg merged/copy.jpg', 'merged', 'a.jpg'],
  ])(
    'an overlay of %slower keeps its data after %s: %s',
    ([prefix, change, roots, name], context) => {
      const top = tree(
        ['lower/a.jpg', 'one'],
        ['z/c.jpg', 'one'],
        'link-to-lower -> lower',
        'upper/',
        'work/',
        'merged/',
      );
      const mount = `cd '${top}'; mount -t overlay -o metacopy=on,lowerdir=${prefix}lower,upperdir="$PWD"/upper,workdir=work none merged`;
      mountAt(context, `${top}/merged`, mount);
      shell(top, `${change}; tsfind ${roots} z ${X}`);
      expect(
        shell(top, `umount merged; ${mount}; find merged z -type f -print -exec cat {} \\;`).stdout,
      ).toBe(`merged/${name}\none`);
    },
  );

  test.for([
    ['photos card', 'photos/a.jpg'],
    ['card photos', 'card/DCIM/a.jpg'],
    ['card/DCIM card/dcim photos', 'card/DCIM/a.jpg'],
  ])('a copy on a card under exfat-fuse goes: %s', ([roots, left], context) => {
    const top = tree('card/', 'photos/');
    const mount = `truncate -s 8M "$0.img"; mkfs.exfat "$0.img"; device=$(losetup -f --show "$0.img")
      mount.exfat-fuse "$device" "$0"; losetup -d "$device"`;
    viewAt(context, mount, top, `${top}/card`);
    shell(top, 'mkdir card/DCIM; echo one > card/DCIM/a.jpg; cp -p card/DCIM/a.jpg photos/');
    const { status } = run(top, `${roots} ${X}`);
    expect(list(top, 'card photos -rf')).toEqual([left]);
    if (!roots.includes('dcim')) expect(status).toBe(0);
  });

  test.for([
    ['mount --bind "$1/photos/A" "$0"', 'view'],
    ['mount --bind "$1" "$0"', 'view'],
    [
      'mount -t overlay -o lowerdir="$1/other",upperdir="$1/photos/A",workdir="$1/work" none "$0"',
      'view',
    ],
    ['bindfs "$1/photos/A" "$0"', 'view'],
  ])('--keep knows a part of its folder through %s', ([script, root], context) => {
    const top = tree('t/photos/A/f', 't/photos/A/empty/', 't/other/', 't/work/', 'z/g');
    viewAt(context, script, `${top}/t`, `${top}/view`);
    list(top, `${root} z -r -n [fg] -n empty --keep t/photos --delete`);
    expect(list(top, 't/photos/A z')).toEqual(['t/photos/A/empty', 't/photos/A/f']);
  });

  test('--keep protects the layers of an overlay that were given by relative paths', (context) => {
    const top = tree('lo/photos/a', 'up/photos/b', 'lo/c', 'w/', 'm/');
    mountAt(
      context,
      `${top}/m`,
      `cd '${top}'; mount -t overlay -o lowerdir=lo,upperdir=up,workdir=w none m`,
    );
    list(top, 'lo up -rf --keep m/photos --delete');
    expect(list(top, 'lo up -rf')).toEqual(['lo/photos/a', 'up/photos/b']);
  });

  test('--keep protects a file that is mounted in its folder', (context) => {
    const top = tree('d/a', 'd/b', 'photos/a');
    mountAt(context, `${top}/photos/a`, `mount --bind '${top}/d/a' "$0"`);
    list(top, 'd -f --keep photos --delete');
    expect(list(top, 'd')).toEqual(['d/a']);
  });

  test('--keep also protects what is mounted below its folder', (context) => {
    const top = tree('card/f', 'z/g');
    viewAt(context, 'mount --bind "$1" "$0"', `${top}/card`, `${top}/photos/mounted`);
    list(top, 'card z -rf --keep photos --delete');
    expect(list(top, 'card z')).toEqual(['card/f']);
  });
});
