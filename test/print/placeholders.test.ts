import { chmodSync, linkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('--format', ({ list, spawn }) => {
  test("has what find's -printf has", () => {
    const top = tree('top/d/file', 'top/link -> d/caf\xe9', 'lone');
    chmodSync(`${top}/top/d/file`, 0o4751);
    linkSync(`${top}/top/d/file`, `${top}/top/hard`);
    const judge = spawn(top, ['find', 'top', 'lone', '-printf', '%p|%04m|%u|%g|%i|%n|%l|%H|%P\n']);
    const template = '{}|{mode}|{owner}|{group}|{inode}|{links}|{target}|{root}|{relative}';
    const lines = list(top, ['top', 'lone', '--min-depth', '0', '--format', template]);
    expect(lines.sort()).toEqual(judge.lines.sort());
  });

  test('without a root, {root} is a dot', () => {
    expect(list(tree('d/a'), '-rf --format {root}:{relative}')).toEqual(['.:d/a']);
  });

  test('a target survives a sort with a limit', () => {
    const links = Array.from({ length: 600 }, (_, number) => `${number} -> to${number}`);
    expect(list(tree(...links), '--sort name --limit 1 --format {target}')).toEqual(['to0']);
  });

  test('in a command those words stay plain text', () => {
    expect(list(tree('a'), '-x echo {mode} {root} {target}')).toEqual(['{mode} {root} {target} a']);
  });
});

underBothEngines('--path-separator', ({ list, refusal }) => {
  test.each([
    ['', /^top\$&d\$&link$/],
    ['--color always', /top\$&d\$&.*link/],
    ['--long', / top\$&d\$&link -> x\/y$/],
    ['--json', /"path":"top\$&d\$&link".*"target":"x\/y"/],
    ['--format {}/{//}/{relative}/{target}', /^top\$&d\$&link\/top\$&d\/d\$&link\/x\/y$/],
    ['--delete --dry-run', /^top\$&d\$&link$/],
  ])('changes only paths: %s', (words, line) => {
    expect(list(tree('top/d/link -> x/y'), `top -r -t l --path-separator $& ${words}`)).toEqual([
      expect.stringMatching(line),
    ]);
  });

  test('is not for commands, and not empty', () => {
    expect(refusal('--path-separator _ -x echo')).toContain('cannot be used with --exec');
    expect(refusal('--path-separator=')).toContain('expected a separator');
  });
});
