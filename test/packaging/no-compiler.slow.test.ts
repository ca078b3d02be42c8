import { cpSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { tree } from '../support/tree';

test('without a compiler the build says so in one line, and the portable engine serves', () => {
  const installed = readdirSync(`${PROJECT}node_modules`);
  const copy = tree(
    ...installed.map((name) => `node_modules/${name} -> ${PROJECT}node_modules/${name}`),
  );
  for (const part of [
    'bin',
    'src',
    'scripts',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'tsconfig.types.json',
  ]) {
    cpSync(PROJECT + part, `${copy}/${part}`, { recursive: true });
  }
  const { shell } = commandFor('');
  const start = (words) => shell(copy, `CC=no-such-cc npm start --silent -- ${words}`);
  expect(start('bin')).toMatchObject({
    status: 0,
    lines: ['bin/tsfind.js'],
    stderr:
      'tsfind: no C compiler (no-such-cc) was found, so the slower portable engine will serve\n',
  });
  expect(start('--version').stdout).toContain('portable engine');
  expect(start('--engine native').status).toBe(2);
});
