import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('links', ({ run, list }) => {
  test('are followed only with -L, and then have the type of their target', () => {
    const top = tree('d/f', 'to-d -> d', 'to-f -> d/f');
    expect(list(top, '-r')).toEqual(['d', 'd/f', 'to-d', 'to-f']);
    expect(list(top, '-rf')).toEqual(['d/f']);
    expect(list(top, '-rLf')).toEqual(['d/f', 'to-d/f', 'to-f']);
    expect(list(top, '-rL -t link')).toEqual([]);
  });

  test('a loop is listed once as a link, with one warning and no failure', () => {
    const top = tree('a/b/up -> ..');
    expect(run(top, '-rL')).toMatchObject({
      status: 0,
      lines: ['a', 'a/b', 'a/b/up'],
      stderr: 'tsfind: a/b/up: loops back to a; not entered\n',
    });
    expect(run(top, '-rL -t link').lines).toEqual(['a/b/up']);
  });

  test('a real directory met inside itself keeps its type', () => {
    expect(run(tree('a/up -> ..'), 'a -rL --dirs-only')).toMatchObject({
      status: 0,
      lines: ['a/up', 'a/up/a'],
      stderr: 'tsfind: a/up/a: loops back to a; not entered\n',
    });
  });

  test('links that resolve to nothing are links, in silence', () => {
    const top = tree('self -> self', 'gone -> nowhere', 'f', 'through -> f/x');
    expect(list(top, '-rL')).toEqual(['f', 'gone', 'self', 'through']);
    expect(list(top, '-rL -t link')).toEqual(['gone', 'self', 'through']);
  });

  test('a link to another root is listed but entered only as that root', () => {
    expect(list(tree('a/to-b -> ../b', 'b/f'), 'a b -rL')).toEqual(['a/to-b', 'b/f']);
  });
});
