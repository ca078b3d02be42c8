// Placeholders inside the script of `sh -c`.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

const ATTACKS = [
  'a;touch hit',
  'a\ntouch hit',
  'a|touch hit',
  'a>hit',
  '$(touch hit)',
  '`touch hit`',
  "a';touch hit;'",
  'a";touch hit;"',
  'a`;touch hit;`',
  'a);touch hit;#',
];

underBothEngines('a name in a shell script', ({ run, list }) => {
  test.each([
    [['sh', '-c'], 'echo {/}'],
    [['sh', '-c'], "echo '{/}' '{/.}'"],
    [['/bin/bash', '-o', 'pipefail', '-ec'], 'echo "{/}"'],
    [['env', 'A=1', 'sh', '-c', '--'], 'echo "$(echo \'{/}\')" {ext}'],
    [['sh', '-c'], "echo `echo '{/}'`"],
    [['sh', '-c'], 'echo \\" "it\'s" "$(echo {/})"'],
  ])('never runs as code: %j %s', (shell, script) => {
    const top = tree(...[...ATTACKS, 'plain name'].map((name) => `d/${name}`));
    const { status, stdout, stderr } = run(top, ['d', '-x', ...shell, script]);
    expect({ status, left: readdirSync(top) }).toEqual({ status: 1, left: ['d'] });
    expect(stdout).toContain('plain name');
    expect(stderr).toMatch(/^(?:tsfind: d\/.*was not run for it.*\n)+$/);
  });

  test('is passed on where its quotes hold, or as an argument', () => {
    const names = ["Tom & Jo's (1).jpg", 'a$1;b'];
    expect(list(tree(names[0]), ['-x', 'sh', '-c', 'echo "$(echo "{}")"'])).toEqual([names[0]]);
    expect(list(tree(names[1]), ['-x', 'sh', '-c', "echo '{}'"])).toEqual([names[1]]);
    expect(list(tree(...names), ['-x', 'sh', '-c', 'echo "$1"', 'sh', '{}'])).toEqual(names);
    expect(list(tree([names[0], 'bash']), '-x grep bash -c')).toEqual(['1']);
  });
});
