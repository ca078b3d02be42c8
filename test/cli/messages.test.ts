// What the command says beside its results: --stats, --debug and hints.
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('messages', ({ engine, run, list, onTerminal }) => {
  test('--stats reports on stderr', () => {
    const { lines, stderr } = run(tree('a/b.c', 'd'), '-r -e c -j 3 --stats . /nowhere/x');
    expect(lines).toEqual(['./a/b.c']);
    expect(stderr).toMatch(
      `engine=${engine} workers=3 directories=2 entries=3 matches=1 errors=1 time=`,
    );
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

  test('-r is suggested only on a terminal, for a flat search that passed directories by', () => {
    const top = tree('sub/a.jpg', 'sub/deeper/');
    expect(onTerminal(top, 'tsfind -e jpg').stdout).toMatch(/^tsfind: .* -r .*\n$/);
    expect(onTerminal(top, 'tsfind -e png -d 1').stdout).toBe('');
    expect(onTerminal(top, 'tsfind sub/deeper').stdout).toBe('');
    expect(onTerminal(top, 'tsfind sub -e jpg').lines).toEqual([
      'sub/a.jpg',
      expect.stringContaining('only one level'),
    ]);
    expect(list(top, '-e jpg')).toEqual([]);
  });
});
