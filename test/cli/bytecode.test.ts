// The user's cache of bytecode. scripts/check-installs runs the package on other releases of Node.
import {
  appendFileSync,
  chmodSync,
  chownSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { needs, skip } from '../support/system';
import { filesIn, numbered, populate, tree } from '../support/tree';

const { shell } = commandFor('');
const NOBODY = 65534;
const LONG_AGO = new Date('2020-01-01');

/** Reports whether V8 was given bytecode, and whether V8 took the bytecode. */
const SPY = `const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      const way = !options.cachedData ? 'source' : this.cachedDataRejected ? 'rejected' : 'bytecode';
      require('node:fs').writeSync(2, way);
    }
  };`;

/** A copy of the command, with a home of its own. */
function installed() {
  // The cache has another place on other systems.
  needs('linux');
  const top = tree(['spy.js', SPY], 'home/', 'files/a');
  for (const part of ['bin/tsfind.js', 'dist/launch.js', 'dist/cli.js'])
    cpSync(PROJECT + part, `${top}/${part}`);
  const home = `${top}/home`;
  const folder = `${home}/.cache/tsfind`;
  const run = (words, { node = 'node', env = {}, ...options } = {}) =>
    shell(top, `${node} -r ./spy.js bin/tsfind.js ${words}`, {
      env: { HOME: home, XDG_CACHE_HOME: undefined, TSFIND_NO_CACHE: undefined, ...env },
      ...options,
    });
  /** Runs a search that must succeed, and returns the spy's word with any message after it. */
  const start = (options) => {
    const { status, lines, stderr } = run('files', options);
    expect({ status, lines }).toEqual({ status: 0, lines: ['files/a'] });
    return stderr;
  };
  return { top, home, folder, run, start };
}

/** The same after its first search. */
function warmed() {
  const copy = installed();
  expect(copy.start()).toBe('source');
  return { ...copy, file: `${copy.folder}/${readdirSync(copy.folder)[0]}` };
}

function needRoot() {
  needs('linux');
  if (process.getuid() !== 0) skip('only root can give a file away');
}

describe('saving', () => {
  test('the first search leaves one private file, which later ones load and leave alone', () => {
    const { home, folder, file, start } = warmed();
    const { ino } = statSync(file);
    expect(start()).toBe('bytecode');
    expect(filesIn(home)).toHaveLength(1);
    expect(statSync(file).ino).toBe(ino);
    const modes = [`${home}/.cache`, folder, file].map((path) => statSync(path).mode & 0o777);
    expect(modes).toEqual([0o700, 0o700, 0o600]);
  });

  test.each(['--version', '--help', '--no-such-flag', 'missing'])('%s saves nothing', (words) => {
    const { home, run } = installed();
    expect(run(words).stderr).toMatch(/^source/);
    expect(readdirSync(home)).toEqual([]);
  });

  test('after a day, a search adds its own functions', () => {
    const { file, run, start } = warmed();
    const { size } = statSync(file);
    utimesSync(file, LONG_AGO, LONG_AGO);
    expect(run('files -l --sort size')).toMatchObject({ status: 0, stderr: 'bytecode' });
    expect(statSync(file).size).toBeGreaterThan(size);
    expect(start()).toBe('bytecode');
  });

  test('a search of the home does not meet the cache that it leaves', () => {
    const { home, run } = installed();
    populate(home, ['.seen']);
    expect(run('home -r').lines).toEqual(['home/.seen']);
    expect(filesIn(home)).toHaveLength(2);
  });

  test('first searches at the same time leave one whole file', () => {
    const { folder, run, start } = installed();
    const node = 'seq 6 | xargs -P 6 -I @ node';
    expect(run('files', { node })).toMatchObject({ status: 0, stdout: 'files/a\n'.repeat(6) });
    expect(readdirSync(folder)).toHaveLength(1);
    expect(start()).toBe('bytecode');
  });

  test('the oldest files go, abandoned drafts too, but no file of another kind', () => {
    const { folder, start } = installed();
    const names = ['notes', '1.bytecode.draft', ...numbered(20, (number) => `${number}.bytecode`)];
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [time, name] of names.entries()) {
      writeFileSync(`${folder}/${name}`, '');
      utimesSync(`${folder}/${name}`, time, time);
    }
    start();
    expect(names.filter((name) => existsSync(`${folder}/${name}`))).toEqual([
      'notes',
      ...names.slice(-15),
    ]);
    expect(start()).toBe('bytecode');
  });
});

describe('the place', () => {
  test('is XDG_CACHE_HOME, unless that is relative', () => {
    const { top, home, folder, start } = installed();
    start({ env: { XDG_CACHE_HOME: `${top}/caches` } });
    expect(readdirSync(`${top}/caches/tsfind`)).toHaveLength(1);
    expect(readdirSync(home)).toEqual([]);
    start({ env: { XDG_CACHE_HOME: 'relative' } });
    expect(readdirSync(folder)).toHaveLength(1);
  });

  test('is Library/Caches on macOS', () => {
    const { top, home, start } = installed();
    populate(home, ['Library/']);
    appendFileSync(
      `${top}/spy.js`,
      "Object.defineProperty(process, 'platform', { value: 'darwin' });",
    );
    start();
    expect(readdirSync(`${home}/Library/Caches/tsfind`)).toHaveLength(1);
  });

  test.each([
    ['with TSFIND_NO_CACHE', "process.env.TSFIND_NO_CACHE = '1';"],
    ['under Bun', "process.versions.bun = '1.5.0';"],
  ])('is neither read nor written %s', (_, setting) => {
    const { top, home, start } = warmed();
    appendFileSync(`${top}/spy.js`, setting);
    expect(start()).toBe('source');
    rmSync(`${home}/.cache`, { recursive: true });
    start();
    expect(readdirSync(home)).toEqual([]);
  });

  test('may be a missing home, which is not made', () => {
    const { home, start } = installed();
    rmSync(home, { recursive: true });
    for (const XDG_CACHE_HOME of [undefined, home, `${home}/.cache`])
      expect(start({ env: { XDG_CACHE_HOME } })).toBe('source');
    expect(start({ node: 'env -u HOME node' })).toBe('source');
    expect(existsSync(home)).toBe(false);
  });

  test('may be read-only', () => {
    const { home, start } = installed();
    chmodSync(home, 0o500);
    expect(start({ unprivileged: true })).toBe('source');
    expect(readdirSync(home)).toEqual([]);
  });

  test('may run out of room, which leaves no part of a file', () => {
    const { folder, start } = installed();
    expect(start({ node: 'ulimit -f 100; node' })).toBe('source');
    expect(readdirSync(folder)).toEqual([]);
  });

  test.for(['', '.cache/', '.cache/tsfind/'])(
    "is not in another user's home for root, who owns '%s' there",
    (existing) => {
      needRoot();
      const { home, start } = installed();
      if (existing) populate(home, [existing]);
      chownSync(home, NOBODY, NOBODY);
      const before = readdirSync(home, { recursive: true });
      expect(start()).toBe('source');
      expect(readdirSync(home, { recursive: true })).toEqual(before);
    },
  );
});

describe('bytecode is not loaded', () => {
  const flipAt = (share) => (bytes) => {
    bytes[Math.floor((bytes.length - 1) * share)] ^= 1;
    return bytes;
  };

  test.each([
    ['a changed header', flipAt(0)],
    ['a changed bit in the first copy', flipAt(0.3)],
    ['a changed last bit', flipAt(1)],
    ['a missing end', (bytes) => bytes.subarray(0, -2)],
    ['zeros after the first page', (bytes) => bytes.fill(0, 4096)],
    ['only the header', (bytes) => bytes.subarray(0, bytes.indexOf(0) + 1)],
    ['nothing', () => ''],
  ])('from a file with %s, which is replaced', (_, damage) => {
    const { file, start } = warmed();
    writeFileSync(file, damage(readFileSync(file)));
    expect([start(), start()]).toEqual(['source', 'bytecode']);
  });

  test.each([
    ['file', 0o620],
    ['file', 0o602],
    ['folder', 0o770],
  ])('from a %s that others may write to (%#)', (part, mode) => {
    const copy = warmed();
    chmodSync(copy[part], mode);
    expect(copy.start()).toBe('source');
  });

  test.for(['file', 'folder'])("from another user's %s", (part) => {
    needRoot();
    const copy = warmed();
    chownSync(copy[part], NOBODY, NOBODY);
    expect(copy.start()).toBe('source');
  });

  test.each(['file', 'folder'])('through a link in place of the %s', (part) => {
    const copy = warmed();
    renameSync(copy[part], `${copy.top}/moved`);
    symlinkSync(`${copy.top}/moved`, copy[part]);
    expect(copy.start()).toBe('source');
  });

  test('from a FIFO', () => {
    const { top, file, start } = warmed();
    expect(shell(top, `rm '${file}' && mkfifo -m 600 '${file}'`).status).toBe(0);
    expect([start(), start()]).toEqual(['source', 'bytecode']);
  });

  test('for a source that was edited to the same length', () => {
    const { top, run } = warmed();
    const source = readFileSync(`${top}/dist/cli.js`, 'utf8');
    writeFileSync(`${top}/dist/cli.js`, source.replace('to search for it', 'TO SEARCH FOR IT'));
    expect(run('missing').stderr).toMatch(/^source.*TO SEARCH FOR IT/);
  });

  test('for another build with the same length and time, whose bytecode replaces the old', () => {
    const { top, folder, start } = installed();
    const path = `${top}/dist/cli.js`;
    const source = readFileSync(path, 'utf8');
    expect(source).toMatch(/^\/\/ [0-9a-f]{64}\n/);
    for (const digit of '01') {
      writeFileSync(path, source.replace(/\w{64}/, digit.repeat(64)));
      utimesSync(path, LONG_AGO, LONG_AGO);
      expect([start(), start()]).toEqual(['source', 'bytecode']);
    }
    expect(readdirSync(folder)).toHaveLength(1);
  });

  test('for another build of the same release of Node', () => {
    const { top, start } = installed();
    const node = `${top}/bin/node`;
    copyFileSync(process.execPath, node);
    // Some builds of Node find their shared libraries beside the program.
    symlinkSync(`${dirname(process.execPath)}/../lib`, `${top}/lib`);
    expect([start({ node }), start({ node })]).toEqual(['source', 'bytecode']);
    appendFileSync(node, '\0');
    expect(start({ node })).toBe('source');
  });

  test.each([{ node: 'node --no-opt' }, { env: { NODE_OPTIONS: '--max-old-space-size=500' } }])(
    'under other flags, which get a file of their own (%j)',
    (flags) => {
      const { start } = warmed();
      expect([start(flags), start(flags), start()]).toEqual(['source', 'bytecode', 'bytecode']);
    },
  );
});
