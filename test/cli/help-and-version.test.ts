import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLAGS } from '../../src/cli/flags/table';
import { escapeRegExp } from '../../src/system/escaping';
import { PROJECT, underBothEngines } from '../support/command';

underBothEngines('the command', ({ engine, list }) => {
  test('--version names the engine', () => {
    const { version } = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8'));
    expect(list(PROJECT, '--version')).toEqual([`tsfind ${version} (${engine} engine)`]);
    expect(list(PROJECT, '--version --engine portable')[0]).toContain('portable');
  });

  test('--help shows every flag and examples, within 80 columns', () => {
    const lines = list(PROJECT, '--help');
    for (const { long } of FLAGS) expect(lines.join('\n')).toContain(long);
    expect(lines).toContain('Examples:');
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  test('-h fits one screen', () => {
    const lines = list(PROJECT, '-h');
    expect(lines.join('\n')).toContain('--recursive');
    expect(lines.length).toBeLessThan(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });
});

test('the manual has every flag', () => {
  const manual = readFileSync(`${PROJECT}docs/cli.md`, 'utf8');
  for (const { long } of FLAGS)
    expect(manual).toMatch(new RegExp(`\`${escapeRegExp(long)}(?![\\w-])`));
});

test("the package's version is the changelog's latest", () => {
  const { version } = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8'));
  expect(/^## (.*)/m.exec(readFileSync(`${PROJECT}CHANGELOG.md`, 'utf8'))[1]).toBe(version);
});
