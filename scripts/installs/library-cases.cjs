// What must hold of the library under any host. tinyglobby, which goes through node:fs, is the judge.
const assert = require('node:assert/strict');
const { dirname } = require('node:path');
const { pathToFileURL } = require('node:url');
const tinyglobby = require('tinyglobby');
const { glob, globSync, mime, newer, scan, walk } = require('tsfind');

/** Under jest, arrays from two realms are never deeply equal, so lists are compared as text. */
function assertSame(ours, theirs) {
  assert.ok(theirs.length > 0);
  assert.equal([...ours].sort().join(), [...theirs].sort().join());
}

/** Under Yarn's Plug'n'Play this directory is inside an archive. */
const cwd = dirname(
  require.resolve('picomatch/package.json', { paths: [require.resolve('tsfind')] }),
);
const allFiles = () => tinyglobby.globSync('**/*', { cwd, dot: true });

module.exports = {
  async 'globs inside a dependency'() {
    for (const pattern of ['**/*', '*.json', 'lib/+(scan|parse).js']) {
      const theirs = tinyglobby.globSync(pattern, { cwd });
      assertSame(await glob(pattern, { cwd }), theirs);
      assertSame(globSync(pattern, { cwd: pathToFileURL(cwd) }), theirs);
    }
  },

  async 'a hundred globs at once'() {
    const all = await Promise.all(
      Array.from({ length: 100 }, () => glob('**/*', { cwd, dot: true })),
    );
    for (const paths of all) assertSame(paths, allFiles());
  },

  async 'scans inside a dependency'() {
    const files = scan().baseDirectory(Buffer.from(cwd)).recursive().files();
    assertSame(await files.paths(), allFiles());
    assertSame(
      files
        .unsorted()
        .match(newer(new Date(0)))
        .pathsSync(),
      allFiles(),
    );
    assertSame(await files.match(mime('text')).paths(), allFiles());
    const walked = [];
    await walk(cwd, {
      enter: (entry) => void (entry.isFile() && walked.push(entry.path.slice(cwd.length + 1))),
    });
    assertSame(walked, allFiles());
  },

  async 'a mocked working directory'() {
    const own = process.cwd;
    process.cwd = () => cwd;
    try {
      assertSame(await glob('**/*', { dot: true }), allFiles());
    } finally {
      process.cwd = own;
    }
  },

  async 'an ignored working directory, and an absolute pattern'() {
    const inLib = { cwd: `${cwd}/lib` };
    assert.equal((await glob(['../*', '!../lib'], { ...inLib, onlyDirectories: true })).length, 0);
    assertSame(await glob(`${cwd}/*`, { ...inLib, ignore: '**/*.{js,md}' }), [
      '../LICENSE',
      '../package.json',
    ]);
  },
};
