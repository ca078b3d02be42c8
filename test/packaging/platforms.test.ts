// Paths exactly as each system prints them. The other tests read every separator as `/`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, normalize } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scan } from 'tsfind';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ENGINES } from '../support/command';
import { has, needs } from '../support/system';

const COMMAND = fileURLToPath(new URL('../../bin/tsfind.js', import.meta.url));
const FILES = { '.gitignore': '/a/b', 'a/b/c.jpg': 'abc', 'a/café.png': '', 'z.txt': '' };
let top = '';

beforeAll(() => {
  top = realpathSync.native(mkdtempSync(join(tmpdir(), 'tsfind-test-')));
  for (const [name, contents] of Object.entries(FILES)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    writeFileSync(join(top, name), contents);
  }
  if (has('links')) symlinkSync(join(top, 'a', 'b'), join(top, 'link'), 'junction');
});
afterAll(() => rmSync(top, { recursive: true }));

describe.each(ENGINES)('%s', (engine) => {
  const list = (...words) =>
    execFileSync(process.execPath, [COMMAND, '--engine', engine, ...words], {
      cwd: top,
      // Extra certificates slow every start of Node.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, FORCE_COLOR: undefined },
      encoding: 'utf8',
    })
      .split(/\r?\n/)
      .slice(0, -1);

  test.each([
    ['-r --ext .jpg --ext .png', ['a/b/c.jpg', 'a/café.png']],
    ['-r --path a/*/*', ['a/b/c.jpg']],
    ['-r --type link', ['link']],
    ['-rL --size 3', ['a/b/c.jpg', 'link/c.jpg']],
    ['-rL --unique --size 3', ['a/b/c.jpg']],
    ['a a/b a/ -rf', ['a/café.png', 'a/b/c.jpg']],
    ['-rGf --no-hidden', ['a/café.png', 'z.txt']],
    ['-r --empty --newer 1h --sort name --reverse', ['z.txt', 'a/café.png']],
  ])('%s', (words, expected) => {
    if (/link|-rL/.test(words)) needs('links');
    expect(list(...words.split(' '))).toEqual(expected.map(normalize));
  });

  test('absolute paths, commands and the library', async () => {
    const expected = [join(top, 'a', 'b'), join(top, 'a', 'café.png')];
    expect(list('a', '--absolute')).toEqual(expected);
    expect(list(join(top, 'a'), '-x', process.execPath, '-p', 'process.argv[1]')).toEqual(expected);
    expect(await scan().in(join(top, 'a')).engine(engine).paths()).toEqual(expected);
  });
});
