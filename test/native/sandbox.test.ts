import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { needs } from '../support/system';
import { tree } from '../support/tree';

test.each([
  ['fail', 'native'],
  ['kill', 'portable'],
])('under a seccomp filter that makes openat2 %s, the %s engine lists all', (action, engine) => {
  needs('linux');
  const script = `cc -o bar '${PROJECT}test/support/bar-openat2.c' && ./bar ${action} tsfind d -r`;
  expect(commandFor(engine).shell(tree('d/a/b/f'), script)).toMatchObject({
    status: 0,
    lines: ['d/a', 'd/a/b', 'd/a/b/f'],
  });
});
