import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConfig } from '../../src/ignore/config-syntax';
import { skipUnlessInstalled } from '../support/programs';
import { holds, textOf } from '../support/reference';

test('a configuration is read, or refused, as git does', () => {
  skipUnlessInstalled('git --version');
  const value = textOf([...'xY  #;=[', '"', '" "', '\\\\', '\\"', '\\n', '\\\n', '\\q'], 5);
  const line = fc.oneof(
    fc.constantFrom(
      '[a]',
      '[A.B]',
      '[a "B c"]',
      '[a "\\"\\q"]',
      '[a b]',
      '[a',
      '# c',
      '',
      'Flag',
      'f ;',
      '1x=1',
    ),
    ...['k=', ' K-2 = ', '[b]k ='].map((start) => value.map((text) => start + text)),
  );
  const config = fc
    .tuple(fc.array(line, { maxLength: 4 }), fc.constantFrom('\n', '\r\n'))
    .map(([lines, end]) => ['[s]', ...lines].join(end));
  holds(500, config, (input) => {
    const git = spawnSync('git', ['config', '--file', '-', '--list', '-z'], {
      input,
      encoding: 'latin1',
    });
    const settings = parseConfig(input);
    if (git.status !== 0) expect(settings).toBeTypeOf('number');
    else
      expect(
        settings
          .map(({ key, value }) => `${key}${value === undefined ? '' : `\n${value}`}\0`)
          .join(''),
      ).toBe(git.stdout);
  });
});
