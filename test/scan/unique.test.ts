import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { numbered, tree } from '../support/tree';

underBothEngines('--unique', ({ run, list }) => {
  test('enters by the first path in tree order, and lists the later ones', () => {
    const top = tree('a/link -> ../z', 'm -> z', 'z/file');
    const expected = ['a', 'a/link', 'a/link/file', 'm', 'z'];
    expect(list(top, '-rL --unique')).toEqual(expected);
    expect(list(top, '-rLU --unique').sort()).toEqual(expected);
    expect(list(top, '-rL --unique --reverse')).toEqual(expected.toReversed());
  });

  test('ends on twelve directories that all link to each other', () => {
    const names = numbered(12, (n) => n);
    const links = names.flatMap((from) =>
      names.filter((to) => to !== from).map((to) => `${from}/${to} -> ../${to}`),
    );
    const top = tree(...names.map((name) => `${name}/file${name}`), ...links);
    const [one, many] = [1, 16].map((workers) => run(top, `-rLf --unique -j ${workers}`));
    expect(one.lines.map((path) => path.slice(-5)).sort()).toEqual(names);
    expect(one.status).toBe(0);
    expect(many).toEqual(one);
  });
});
