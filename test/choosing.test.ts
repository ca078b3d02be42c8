import { chmodSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from './support/command';
import { numbered, tree, utf8 } from './support/tree';

underBothEngines('patterns', ({ list }) => {
  const ITEMS = ['README', 'src/.x/a.ts', 'src/a.ts', 'src/a+b.TS', 'test/src/a.ts'];

  test.each([
    ['-m +', ['src/a+b.TS']],
    ['-m read', ['README']],
    ['-m Read', []],
    ['-m Read -i', ['README']],
    ['-m read -i -s', []],
    ['-e ts -s -m +', []],
    ['-p src/*.ts', ['src/a+b.TS', 'src/a.ts']],
    ['-p ./src/**/a.ts', ['src/.x/a.ts', 'src/a.ts']],
    ['-p /{src,test}/*/', ['src/.x', 'test/src']],
    ['--regex ^\\S\\.ts$ --not -p src/**', ['test/src/a.ts']],
    ['--regex ^\\p{L}{6}$', ['README']],
    ['--path-regex ^src/[^/]*S$', ['src/a+b.TS']],
    ['-f -m b --or --dirs-only -m x', ['src/.x', 'src/a+b.TS']],
    ['-f --not -m + --not -n a.ts', ['README']],
  ])('%s', (words, expected) => {
    expect(list(tree(...ITEMS), `-r ${words}`)).toEqual(expected);
  });

  test.each([
    '-m résumé',
    '-n r?sum?.*',
    '-p rÉsumÉ.pdf -i',
    '--regex ^résumé',
    '-m re\u0301sume\u0301',
  ])('%s finds both spellings of a letter, and prints them as stored', (words) => {
    const names = ['Re\u0301sume\u0301.pdf', 'Résumé.pdf'].map(utf8);
    expect(list(tree(...names, 'other'), words)).toEqual(names);
  });

  test.each(['-m end', '-n a?end', '-p a*d', '--regex ^a.end$', '--path-regex a.e'])(
    '%s sees past a newline and a stray byte',
    (words) => {
      expect(list(tree('a\nend', 'a\xffend', 'b'), `-0 ${words}`)).toEqual(['a\nend', 'a\xffend']);
    },
  );

  test.each(['--name', '--path', '--exclude'])('%s does not backtrack on a long name', (flag) => {
    const long = 'a'.repeat(255);
    expect(list(tree(long), `${flag} *a*a*a*a*a*a*a*a*a*a*b`)).toEqual(
      flag === '--exclude' ? [long] : [],
    );
  });
});

underBothEngines('metadata', ({ run, list, shell }) => {
  test('a date is midnight in the local zone', () => {
    const top = tree('before', 'at');
    utimesSync(`${top}/before`, 0, new Date('2024-02-29T14:59:59Z'));
    utimesSync(`${top}/at`, 0, new Date('2024-02-29T15:00:00Z'));
    const env = { TZ: 'Asia/Tokyo' };
    expect(list(top, '--newer 2024-03-01', { env })).toEqual(['at']);
    expect(list(top, '--older 2024/03/01', { env })).toEqual(['before']);
    expect(list(top, ['--newer', '2 weeks ago'])).toEqual([]);
    expect(list(top, ['--newer', '3 days', '--time', 'changed'])).toEqual(['at', 'before']);
    expect(list(top, '--older 1971-01-01 --time accessed')).toEqual(['at', 'before']);
  });

  test('--newer-file is exact to the nanosecond', () => {
    const script =
      'for n in 1 2 3; do touch -d @1700000000.00000000$n $n; done; tsfind --newer-file 2';
    expect(shell(tree(), script).lines).toEqual(['3']);
  });

  test.each([
    ['+1.5MB', ['big']],
    ['+1,5M', ['big']],
    ['+10 mb', []],
    ['-1k', ['empty']],
    ['0', ['empty']],
    ['+1GiB', []],
  ])('--size %s', (spec, expected) => {
    const top = tree('empty', 'dir/', ['big', Buffer.alloc(1_500_000)]);
    expect(list(top, ['--size', spec])).toEqual(expected);
  });

  test.each(['', '-L'])('--broken keeps links to nothing and to themselves %s', (follow) => {
    const top = tree('self -> self', 'gone -> nowhere', 'fine -> file', 'file');
    expect(list(top, `-r --broken ${follow}`)).toEqual(['gone', 'self']);
  });

  test.each(['-S +0', '--not -S +0', '--not --newer 1d'])(
    '%s fails where the stat does, and says so',
    (words) => {
      const top = tree('half/file');
      chmodSync(`${top}/half`, 0o444);
      const { status, lines, stderr } = run(top, `half ${words}`, { unprivileged: true });
      expect({ status, lines }).toEqual({ status: 1, lines: [] });
      expect(stderr).toContain('half/file: permission denied');
    },
  );

  test.each(['--empty', '--not --empty'])('%s names an unreadable directory once', (words) => {
    const top = tree('locked/');
    chmodSync(`${top}/locked`, 0);
    expect(run(top, `-r ${words}`, { unprivileged: true })).toMatchObject({
      status: 1,
      lines: [],
      stderr: 'tsfind: locked: permission denied\n',
    });
  });

  test('a birth time that is not kept fails the test and warns once', () => {
    const { status, lines, stderr } = run('/proc/sys/kernel', '-r --time born --not --newer 1d');
    expect({ status, lines }).toEqual({ status: 0, lines: [] });
    expect(stderr).toMatch(/^tsfind: .* keeps no birth time .*\n$/);
  });

  test.each([
    ['-S +0 -e c', ['1.c']],
    ['--newer 1d --not -e c --or -m 2', ['3.h']],
    ['-S +0 -E *.h', ['1.c']],
    ['-m 3 --sort size', ['3.h']],
  ])('%s costs a stat only where that decides', (words, expected) => {
    const script = `set -f; strace -f -e trace=%%stat tsfind ${words}`;
    const { stderr } = shell(tree('only1.c', 'only2.h', 'only3.h'), script);
    expect(stderr.match(/(?<=only)\d\.[ch]/g)).toEqual(expected);
  });

  test('--debug shows cheap tests first, and what is fetched', () => {
    const { stderr } = run(tree(), '-r -S +1k -e rs -E target --sort name --limit 2 --debug');
    expect(stderr.replaceAll('tsfind: ', '').split('\n').slice(1, -1)).toEqual([
      'scan: ., depth 1..',
      'step: exclude(target)',
      'filter: (type(file) and ext(.rs) and size(+1k))',
      'fetch metadata, where it decides, for: size(+1k)',
      'order: name, the first 2',
      'output: paths',
    ]);
  });

  test('--empty needs few descriptors', () => {
    const names = numbered(300, (n) => `${n}/d`);
    const script = 'ulimit -n 32; tsfind -r --empty -j 64';
    expect(shell(tree(...names.map((name) => `${name}/`)), script)).toMatchObject({
      stderr: '',
      lines: names,
    });
  });
});
