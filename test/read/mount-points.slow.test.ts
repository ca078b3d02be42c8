// Mount points inside a local tree.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { COMMAND, environment, underBothEngines } from '../support/command';
import { mountAt, mountSilent } from '../support/mounts';
import { numbered, populate, tree } from '../support/tree';

underBothEngines('mount points', ({ engine, run, list, shell }) => {
  const directories = numbered(60, (n) => `d${n}/sub`);
  const files = directories.flatMap((path) => [`${path}/a`, `${path}/z`]);
  const mountPoint = 'd00030/sub/mount';
  const around = files.filter((path) => !path.startsWith('d00030/'));
  const before = files.filter((path) => path < 'd00030/');

  /** Expects these lines among the output while the search is still held up, or once it has ended. */
  async function expectEventually(top, words, expected) {
    const child = spawn(COMMAND, words.split(' '), { cwd: top, env: environment(engine) });
    const closed = once(child, 'close');
    let output = '';
    child.stdout.on('data', (bytes) => {
      output += bytes;
    });
    try {
      const check = () => expect(output.split('\n')).toEqual(expect.arrayContaining(expected));
      await vi.waitFor(check, { timeout: 20_000, interval: 10 });
    } finally {
      child.kill('SIGKILL');
      await closed;
    }
  }

  test.for([
    ['-rU --newer 1d', around],
    ['-rU', files],
    ['-rU --one-file-system', around],
    ['-r --one-file-system', before],
    ['-r --newer 1d', before],
    ['-rU -d 3 -t d,f --newer 1d', around],
  ])('a mount that never answers holds up nothing else: %s', async ([words, expected], context) => {
    const top = tree(...files);
    mountSilent(context, `${top}/${mountPoint}`);
    // Which thread meets the mount is a matter of timing.
    for (let round = 0; round < 4; round++) await expectEventually(top, words, expected);
  });

  if (engine === 'native') {
    test('--one-file-system finishes past a mount that never answers', (context) => {
      const top = tree(...files);
      mountSilent(context, `${top}/${mountPoint}`);
      expect(list(top, '-r --one-file-system --not -t d')).toEqual(files);
    });
  }

  test('overlayfs over Btrfs subvolumes, which share device and inode', (context) => {
    const top = tree('disk/', 'o/');
    const btrfs = 'truncate -s 128M "$0.img"; mkfs.btrfs -q "$0.img"; mount -o loop "$0.img" "$0"';
    mountAt(context, `${top}/disk`, btrfs);
    populate(`${top}/disk`, ['lower/', 'upper/', 'work/']);
    shell(`${top}/disk/lower`, 'for s in s1 s1/s2 s3; do btrfs subvolume create $s; >$s/f; done');
    const layers = `lowerdir=${top}/disk/lower,upperdir=${top}/disk/upper,workdir=${top}/disk/work`;
    mountAt(context, `${top}/o`, `mount -t overlay -o ${layers} none "$0"`);
    expect(new Set(shell(top, 'stat -c %d:%i o/s1 o/s1/s2 o/s3').lines).size).toBe(1);

    const inside = ['o/s1/f', 'o/s1/s2/f', 'o/s3/f'];
    for (const words of ['o/s1 o/s3 -rf', 'o -rf', 'o -rfL', 'o -rf --unique']) {
      expect(list(top, words), words).toEqual(inside);
    }
  });

  test('a device mounted over a file has the type that its stat shows', (context) => {
    const top = tree('d/null');
    mountAt(context, `${top}/d/null`, 'mount --bind /dev/null "$0"');
    expect(JSON.parse(run(top, 'd --json').stdout)).toMatchObject({ type: 'char' });
    expect(list(top, 'd --format {type}:{size}')).toEqual(['char:0']);
    expect(list(top, 'd -f --json')).toEqual([]);
    expect(list(top, '-r -S 0')).toEqual([]);
    expect(list(top, '-r -E other -S 0')).toEqual([]);
  });
});
