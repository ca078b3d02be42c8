import { existsSync, linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs, skip } from '../support/system';
import { numbered, possible, tree } from '../support/tree';

const bytes = (count) => 'x'.repeat(count);
const SIZES = ['--format', '{size} {}'];

function projects() {
  const top = tree(
    ['code/a/node_modules/x/index.js', bytes(100)],
    ['code/a/node_modules/x/node_modules/y.js', bytes(20)],
    ['code/a/main.js', bytes(3)],
    ['code/b/node_modules/z.log', bytes(4000)],
    ...possible('code/b/node_modules/out -> ../../a'),
    ['code/notes', bytes(7)],
  );
  linkSync(`${top}/code/a/node_modules/x/index.js`, `${top}/code/a/node_modules/again.js`);
  linkSync(`${top}/code/a/node_modules/x/index.js`, `${top}/code/b/node_modules/shared.js`);
  return top;
}

underBothEngines('--whole', ({ list, run, shell, refusal, onTerminal }) => {
  const sized = (top, words) => list(top, [...words.split(' '), ...SIZES]);

  test.each([
    ['code --whole', ['123 code/a', '4100 code/b', '7 code/notes']],
    ['code --whole --sort size --reverse --limit 2', ['4100 code/b', '123 code/a']],
    ['code -r -n node_modules --whole', ['120 code/a/node_modules', '4100 code/b/node_modules']],
    ['code --whole -E *.log -E a/node_modules/x', ['103 code/a', '100 code/b', '7 code/notes']],
    ['code --whole --keep code/a/node_modules', ['3 code/a', '4100 code/b', '7 code/notes']],
    ['code --whole --min-depth 0', ['4130 code']],
    ['code --whole -S +1k', ['4100 code/b']],
    ['code -r --whole -t d -S -110', ['20 code/a/node_modules/x/node_modules']],
    ['code -r --whole -t d -S 120', ['120 code/a/node_modules']],
    ['code/b/node_modules -L --whole -n out', ['123 code/b/node_modules/out']],
  ])('%s', (words, expected) => {
    if (words.includes('-L')) needs('links');
    expect(sized(projects(), words)).toEqual(expected);
  });

  test('a command may choose the wholes', () => {
    const words = ['code', '-r', '-td', '--whole', ...SIZES, '--test', 'test', '-e', '{}/main.js'];
    expect(list(projects(), words)).toEqual(['123 code/a']);
  });

  test('a summary counts a hard-linked file once', () => {
    expect(list(projects(), 'code -r -n node_modules --whole --summary all')).toEqual([
      '4120\t3\tall',
    ]);
  });

  test('--long and --json show the size', () => {
    const top = projects();
    expect(list(top, 'code -n b --whole -l')).toEqual([
      expect.stringMatching(/^d.* 4\.1k .* code\/b$/),
    ]);
    expect(JSON.parse(list(top, 'code -n b --whole --json')[0]).size).toBe(4100);
  });

  test('--empty does not take a directory of empty files for empty', () => {
    expect(list(tree('full/zero', 'hollow/'), '--whole --empty')).toEqual(['hollow']);
  });

  test('what cannot be read is an error beside the partial size, and proves nothing small', () => {
    const top = tree(['d/a/f', bytes(5)], ['d/a/closed/g', bytes(5000)], ['d/b/f', bytes(6)]);
    shell(top, 'chmod 0 d/a/closed');
    const stderr = 'tsfind: d/a/closed: permission denied\n';
    const search = (...words) =>
      run(top, ['d', '--whole', ...words, ...SIZES], { unprivileged: true });
    expect(search()).toMatchObject({ status: 1, stderr, lines: ['5 d/a', '6 d/b'] });
    expect(search('-S', '-1k')).toMatchObject({ status: 1, stderr, lines: ['6 d/b'] });
  });

  test('a filter on size opens each directory of a deep tree a few times only', () => {
    const top = tree([`${'d/'.repeat(60)}f`, bytes(10)]);
    const script =
      'strace -f -o trace -e trace=/^open tsfind d -r --whole -t d -S 0 -c; grep -c O_DIRECTORY trace';
    const [matches, opens] = shell(top, script).lines.map(Number);
    expect(matches).toBe(0);
    expect(opens).toBeGreaterThan(60);
    expect(opens).toBeLessThan(6 * 60);
  });

  test.each(['--duplicates', '--extra-copies'])('cannot be used with %s', (flag) => {
    expect(refusal(`--whole ${flag}`)).toContain('cannot be used with --whole');
  });

  const MODULES = 'code -r -n node_modules --whole';

  test('--delete takes the contents, and follows no link', () => {
    const top = projects();
    const before = list(top, '-r');
    expect(list(top, `${MODULES} --delete --dry-run`)).toEqual([
      'code/a/node_modules',
      'code/b/node_modules',
    ]);
    expect(list(top, '-r')).toEqual(before);
    expect(list(top, `${MODULES} --delete`)).toEqual([]);
    expect(list(top, 'code -r')).toEqual(['code/a', 'code/a/main.js', 'code/b', 'code/notes']);
  });

  test('--move-to takes the contents', () => {
    const top = projects();
    const inside = list(top, 'code -r -p **/node_modules/** -f');
    expect(list(top, `${MODULES} --move-to bin`)).toEqual([]);
    expect(list(`${top}/bin`, 'code -rf')).toEqual(inside);
    expect(list(top, 'code -r')).toEqual(['code/a', 'code/a/main.js', 'code/b', 'code/notes']);
  });

  test.each([
    ['-E saved', []],
    ['--keep d/w/a/saved', []],
    ['--exclude-containing f', []],
    ['-G', [['d/.ignore', 'saved/']]],
  ])('with %s, what is left out stays, and so do the directories above it', (words, more) => {
    const top = tree('d/w/a/saved/f', 'd/w/a/g', 'd/w/b/h', ...more);
    const stderr = 'tsfind: d/w: stays, with what is excluded, protected or mounted in it\n';
    const line = `d -n w --whole ${words} --delete`;
    expect(run(top, `${line} --dry-run`)).toMatchObject({ status: 0, stderr, lines: ['d/w'] });
    expect(run(top, line)).toMatchObject({ status: 0, stderr });
    expect(list(top, 'd/w -r')).toEqual(['d/w/a', 'd/w/a/saved', 'd/w/a/saved/f']);
  });

  test('a command does not get a whole that holds a kept folder', () => {
    expect(list(tree('d/a/saved/f', 'd/b/g'), 'd --whole --keep d/a/saved -x echo')).toEqual([
      'd/b',
    ]);
  });

  test('removal stops at a bind mount of the same device', () => {
    const top = tree('d/w/inner/', 'd/w/f', 'd/top/', 'photos/a.jpg');
    const mounts = 'mount --bind photos d/w/inner && mount --bind photos d/top';
    if (shell(top, `unshare -m sh -c '${mounts}'`).status !== 0) skip('cannot make a bind mount');
    const { status, stderr } = shell(
      top,
      `unshare -m sh -c '${mounts} && tsfind d -t d --whole --delete'`,
    );
    expect(status).toBe(1);
    for (const path of ['d/top', 'd/w/inner']) expect(stderr).toContain(`${path}: a mount point`);
    expect(list(top, '-rf')).toEqual(['photos/a.jpg']);
  });

  test('a file that cannot be removed is named once, and the rest goes', () => {
    const top = tree('d/w/a/b/stuck', 'd/w/f');
    shell(top, 'chmod -R a+rwx .; chmod 555 d/w/a/b');
    expect(run(top, 'd -n w --whole --delete', { unprivileged: true })).toMatchObject({
      status: 1,
      stderr: 'tsfind: cannot remove d/w/a/b/stuck: permission denied\n',
    });
    expect(existsSync(`${top}/d/w/f`)).toBe(false);
  });

  test('--confirm asks once for each whole', () => {
    const top = tree(
      ...['a', 'b', 'c'].flatMap((name) => numbered(3, (n) => `d/${name}/sub/${n}`)),
    );
    const { stdout } = onTerminal(top, 'tsfind d -t d --whole --delete --confirm', {
      input: 'n\ny\nq\n',
    });
    expect(stdout.match(/remove \S+\?/g)).toEqual(['remove d/a/?', 'remove d/b/?', 'remove d/c/?']);
    expect(list(top, 'd')).toEqual(['d/a', 'd/c']);
    expect(list(top, 'd -rfc')).toEqual(['6']);
  });

  test('the messages of a removal without it point to it', () => {
    expect(refusal('-n a --prune --delete')).toContain('use --whole');
    expect(run(tree('a/f'), '-n a --delete').stderr).toContain('--whole takes a directory');
  });
});
