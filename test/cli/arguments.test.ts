import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('arguments', ({ list, shell }) => {
  test('a value may look like a flag', () => {
    expect(list(tree('-print', '--', 'x'), '-n -print -n --')).toEqual(['./--', './-print']);
  });

  test('-C applies to every path on the line, wherever it stands', () => {
    const top = tree('d/sub/f', ['d/list', 'sub'], '\xe9/g');
    expect(list(top, '--roots-from list --not --newer-file list --or -f -C d')).toEqual(['sub/f']);
    expect(shell(top, "tsfind -C $'\\xe9'").lines).toEqual(['g']);
  });
});
