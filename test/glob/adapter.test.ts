// The option `fs`, with a file system that exists only in these functions.
import { relative, resolve } from 'node:path';
import { glob, globSync } from 'tsfind/glob';
import { describe, expect, test } from 'vitest';
import { slashed } from '../support/system';

const cwd = resolve('/no/such/directory');
const belowCwd = (path) => slashed(relative(cwd, path));
const DIRECTORIES = {
  '': ['é.c', 'link@', 'locked/', 'b/', 'a.c'],
  '/b': ['up@', 'c.c'],
};
const LINKS = { '/link': '/b', '/b/up': '' };

const kindOf = (mark) => ({
  isFile: () => mark === '',
  isDirectory: () => mark === '/',
  isSymbolicLink: () => mark === '@',
});

function adapter(isBlocking, onRead = () => {}) {
  const real = (path) =>
    belowCwd(path)
      .split('/')
      .filter(Boolean)
      .reduce((at, name) => LINKS[`${at}/${name}`] ?? `${at}/${name}`, '');
  const calls = {
    readdir(path) {
      onRead(belowCwd(path));
      const names = DIRECTORIES[real(path)];
      if (!names) throw Object.assign(new Error('no'), { code: 'EACCES' });
      return names
        .map((item) => /(.*?)([/@]?)$/.exec(item))
        .map(([, name, mark]) => ({ name, ...kindOf(mark) }));
    },
    realpath: (path) => resolve(cwd + real(path)),
    stat: (path) => kindOf(real(path) in DIRECTORIES ? '/' : ''),
  };
  const withCallback =
    (call) =>
    (path, ...rest) =>
      Promise.resolve(path)
        .then(call)
        .then((result) => rest.at(-1)(null, result), rest.at(-1));
  return Object.fromEntries(
    Object.entries(calls).map(([name, call]) =>
      isBlocking ? [`${name}Sync`, call] : [name, withCallback(call)],
    ),
  );
}

describe.each([
  ['glob', glob, false],
  ['globSync', globSync, true],
])('%s with fs', (_, search, isBlocking) => {
  test('reads, follows links and finds loops through it', async () => {
    const errors = [];
    const onError = ({ code, path }) => errors.push(`${code} ${slashed(path)}`);
    const paths = await search('**/*.c', { cwd, fs: adapter(isBlocking), onError });
    expect(paths).toEqual(['a.c', 'b/c.c', 'link/c.c', 'é.c']);
    expect(errors).toEqual(['ELOOP b/up', 'ELOOP link/up', 'EACCES locked']);
  });

  test('needs only readdir, and starts at the fixed prefix', async () => {
    const read = [];
    const { readdir, readdirSync } = adapter(isBlocking, (path) => read.push(path));
    expect(await search('b/*.c', { cwd, fs: { readdir, readdirSync } })).toEqual(['b/c.c']);
    expect(read).toEqual(['b']);
  });

  test('may abort from inside a call', async () => {
    const controller = new AbortController();
    const fs = adapter(isBlocking, (path) => path === 'b' && controller.abort());
    expect(await search('**/*.c', { cwd, fs, signal: controller.signal })).toEqual(['a.c']);
  });
});
