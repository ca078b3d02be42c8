import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { numbered, tree, utf8 } from '../support/tree';

underBothEngines('odd names', ({ run, list, shell, onTerminal }) => {
  test('pass whole through -0 and xargs', () => {
    const names = ['-rf', 'a b', 'caf\xe9', "it's", 'new\nline'];
    const top = tree(...names.map((name) => [name, `<${names.indexOf(name)}>`]));
    expect(shell(top, 'tsfind -0 | xargs -0 cat').stdout).toBe('<0><1><2><3><4>');
  });

  test('are raw in a pipe and escaped on a terminal', () => {
    const names = ['\x1b[31mred', 'a\tb\nc', 'caf\xe9', utf8('fine é'), utf8('x\u202egpj\u0085')];
    const top = tree(...names);
    expect(list(top, '-0')).toEqual(names);
    expect(onTerminal(top, 'tsfind').lines).toEqual([
      '\\x1B[31mred',
      'a\\tb\\nc',
      'caf\\xE9',
      'fine é',
      'x\\u202Egpj\\u0085',
    ]);
  });

  test('keep their bytes when a path is taken apart', () => {
    const top = tree('d\xe9/f\xff.x\xe9');
    expect(list(top, '-rf --format {//}|{/.}|{ext}')).toEqual(['d\xe9|f\xff|x\xe9']);
    expect(shell(top, 'tsfind -r --why d*/f*').stdout).toBe('d\\xE9/f\\xFF.x\\xE9: listed\n');
  });

  test('are escaped in errors', () => {
    const { stderr } = run(tree('d\x1b\xe9/up -> .'), '-rL');
    expect(stderr).toBe('tsfind: d\\x1B\\xE9/up: loops back to d\\x1B\\xE9; not entered\n');
    expect(run(tree(), ['--\x1b']).stderr).toContain('--\\x1B');
  });

  // The printer moves eight bytes at a time as a double, and these endings make that a NaN.
  test.for(['\xf0\x7f', '\xf1\xff', '\xff\xff'])('keep bytes that spell a NaN: %#', (ending) => {
    const names = numbered(9, (n) => `${'n'.repeat(5 + Number(n))}${ending}end`);
    const paths = names.map((name) => `${name}/${name}`);
    expect(list(tree(...paths), '-rf0').sort()).toEqual(paths.sort());
  });

  test('may be 255 bytes long', () => {
    const long = 'n'.repeat(255);
    expect(list(tree(`${long}/${long}/x`), '-rf')).toEqual([`${long}/${long}/x`]);
  });
});
