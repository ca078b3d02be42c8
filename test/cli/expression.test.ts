import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { sharedTree } from '../support/tree';

const shared = sharedTree([
  '(',
  ['a.c', 'text'],
  'b.c',
  ['c.h', 'text'],
  'draft',
  'draft-2024',
  'x-2024',
]);
const nested = (depth) => `${'--not ( '.repeat(depth)} -e h ${') '.repeat(depth)}`;

inProcessUnderBothEngines('groups and --and', ({ list, refusal, why }, command) => {
  test.each([
    ['-m draft -m 2024', 'draft draft-2024 x-2024'],
    ['-m draft --and -m 2024', 'draft-2024'],
    ['-m draft --and -m 2024 --or -e h', 'c.h draft-2024'],
    ['-m draft --and ( -m 2024 --or -e h )', 'draft-2024'],
    ['( -e c --or -e h ) -S +1', 'a.c c.h'],
    ['( -m draft ) ( -m 2024 )', 'draft-2024'],
    ['-e c ( -m a ) -e h', 'a.c'],
    ['--not ( -e c -e h --or -m 2024 )', '( draft'],
    ['( -m ( )', '('],
    ['./( -f', './('],
    ['-f -- (', '('],
  ])('%s', async (words, names) => {
    expect(await list(shared.top, words)).toEqual(names.split(' '));
  });

  test('groups go 256 deep', async () => {
    expect(await list(shared.top, nested(256))).toEqual(['c.h']);
    expect(await refusal(nested(257))).toContain('256 deep at most');
  });

  test.each([
    ['( -e c', 'no ) closes it'],
    ['-e c )', 'no ( opens it'],
    ['( )', 'a filter in the group'],
    ['( -e c --or )', '--or: there must be a filter on each side'],
    ['--and -e c', '--and: there must be a filter on each side'],
    ['-e c --and --or -e h', 'there must be a filter on each side'],
    ['( -e c --not )', '--not: a filter must follow it'],
  ])('refuses %s', async (words, message) => {
    expect(await refusal(words)).toContain(message);
  });

  test('--why names the filter that fails inside a group', async () => {
    const { stdout } = await why(shared.top, '( -e c --or -e h ) --not ( -S +1 ) --why a.c');
    expect(stdout).toContain('size(+1)');
  });

  test('the cheapest filter comes first at every depth', () => {
    const { stderr } = command.run(
      shared.top,
      '--debug --test true ; ( --broken --or ( -S +1 -e c ) )',
    );
    expect(stderr).toMatch(/filter: .*ext\(\.c\).*size\(\+1\).*no target.*test\(true\)/);
  });
});
