import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { possible, tree } from '../support/tree';

underBothEngines('a pattern that cannot do what was meant', ({ run, list }) => {
  const makeTree = () => tree('.rc', 'a/b', 'src/m.c', 'src/m.po', 'x');

  // The last column is the hint's spelling in a whole command line, which must then find something.
  test.each([
    ['-r --regex a/b', 'write --path-regex a/b', '-r --path-regex a/b'],
    ['-r --path-regex ^\\./a', "write '^a'", '-r --path-regex ^a'],
    ['--path-regex a/b', 'add -r', '-r --path-regex a/b'],
    ['-r -e po|c', 'write po,c', '-r -e po,c'],
    ['-r -p a//b', 'write a/b', '-r -p a/b'],
    ['-r -p a/./b', 'write a/b', '-r -p a/b'],
    ['-r -p a\\b', 'write a/b', '-r -p a/b'],
    ['-p src/*.c', 'add -r', '-r -p src/*.c'],
    ['-d 1 -p src/*.c', 'write --max-depth 2', '-d 2 -p src/*.c'],
    ['-n [[:nope:]]', '[:alpha:]', '-n [[:alpha:]]'],
    ['-n [:digit:]*', "write '[[:digit:]]*'", '-n [[:alpha:]]*'],
    ['--no-hidden -n .rc', 'leave that flag out', '-n .rc'],
    ['--no-hidden --regex ^\\.r', 'leave that flag out', '--regex ^\\.r'],
    ['-n @(a|x)', "write '{a,x}'", '-n {a,x}'],
    ['-n a|x', "write '{a,x}'", '-n {a,x}'],
    ['-n !(a|x)', "write --not --name '{a,x}'", '--not -n {a,x}'],
    ['-n !x', 'write --not --name x', '--not -n x'],
    ['-n ^x$', '--regex', '--regex ^x$'],
    ['-r -m *.c', "write --name '*.c'", '-r -n *.c'],
  ])('%s gets one line: %s', (words, hint, fixed) => {
    const top = makeTree();
    const { status, stdout, stderr } = run(top, words);
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toMatch(/^tsfind: --.*\n$/);
    expect(stderr).toContain(hint);
    expect(list(top, fixed)).not.toEqual([]);
  });

  test.each([
    ['-E !x', 'write --name x'],
    ['-E .rc -E a|x', "write '{a,x}'"],
    ['-r -E a//b', 'write a/b'],
    ['-r --regex a/b --or -n x', 'write --path-regex a/b'],
  ])('%s gets one even beside results', (words, hint) => {
    const { status, lines, stderr } = run(makeTree(), words);
    expect({ status, lines }).toEqual({ status: 0, lines: expect.arrayContaining(['x']) });
    expect(stderr).toMatch(/^tsfind: --.*\n$/);
    expect(stderr).toContain(hint);
  });

  test.each([
    '-n @(a|b)',
    '-e po|c',
    '-E !x',
    '-E !y --limit 1',
    '--regex ^[^/]*x|a/b',
    '--regex x/?',
    'src -p src/*.c',
    '-p **/x -E a/b',
    '--no-hidden -n {.rc,x}',
    '--no-hidden --not -n .*',
    '--no-messages -p a//b --or -n x',
  ])('%s gets none, since it does its job', (words) => {
    if (/^-[ne] .*\|/.test(words)) needs('unixNames');
    expect(list(tree(...possible('!x', '@(a|b)', 'f.po|c', 'src/m.c', 'x')), words)).not.toEqual(
      [],
    );
  });
});
