// The programs that the benchmark compares. A peer that is not on PATH is left out.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileAddon } from '../scripts/compile.mjs';
import { BUN_VERSION } from '../scripts/release/runtimes.mjs';
import { HOME } from './trees.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function firstOnPath(...programs) {
  for (const program of programs) {
    const { stdout, error } = spawnSync(program, ['--version'], { encoding: 'utf8' });
    if (!error) return { words: [program], version: stdout.split('\n')[0] };
  }
  return undefined;
}

function compileFloor() {
  mkdirSync(HOME, { recursive: true });
  const program = join(HOME, 'floor');
  const { status } = spawnSync('cc', ['-O2', '-pthread', here('programs/floor.c'), '-o', program]);
  return status === 0 ? { words: [program] } : undefined;
}

/** A copy of the command whose addon reads as it does on macOS. */
function readdirBuild() {
  const copy = join(HOME, 'readdir-build');
  for (const part of ['bin', 'dist'])
    cpSync(here(`../${part}`), join(copy, part), { recursive: true });
  const output = join(copy, `dist/native/${process.platform}-${process.arch}.node`);
  const isBuilt = compileAddon({ output, flags: ['-DTSFIND_READDIR'] });
  return isBuilt ? { words: [node, join(copy, 'bin/tsfind.js')] } : undefined;
}

/** It needs linux-x64, the addon, and Bun from the registry. */
function fastBinary() {
  const program = join(HOME, 'tsfind-fast');
  const script = `(await import('./scripts/release/fast.mjs')).compileFast(process.argv[1])`;
  const { status } = spawnSync(node, ['--input-type=module', '-e', script, program], {
    cwd: here('..'),
  });
  return status === 0 ? { words: [program], version: `bun ${BUN_VERSION}` } : undefined;
}

const node = process.execPath;
const tsfind = [node, here('../bin/tsfind.js')];

export const TOOLS = {
  tsfind: {
    words: tsfind,
    version: spawnSync(node, [tsfind[1], '--version'], { encoding: 'utf8' }).stdout.trim(),
  },
  node: { words: [node], version: `node ${process.version}` },
  library: { words: [node, here('programs/library.cjs')] },
  shards: { words: ['bash', here('programs/shards.sh'), ...tsfind] },
  'readdir-build': readdirBuild(),
  'tsfind-fast': fastBinary(),
  floor: compileFloor(),
  find: firstOnPath('find'),
  bfs: firstOnPath('bfs'),
  fd: firstOnPath('fdfind', 'fd'),
  rg: firstOnPath('rg'),
  jdupes: firstOnPath('jdupes'),
  // The job `mime` runs it through find.
  file: firstOnPath('file'),
  du: firstOnPath('du'),
  fdir: {
    words: [node, here('programs/fdir.cjs')],
    version: `fdir ${createRequire(import.meta.url)('fdir/package.json').version}`,
  },
  // The job `glob` imports it.
  tinyglobby: {
    version: `tinyglobby ${createRequire(import.meta.url)('tinyglobby/package.json').version}`,
  },
};

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Spells out `3000×(WORDS)`, with a number in place of each `#` in the words. */
function withRepeats(text) {
  return text.replace(/(\d+)×\((.*?)\)/g, (_, count, words) =>
    Array.from({ length: Number(count) }, (_, number) => words.replaceAll('#', number)).join(' '),
  );
}

/** A job's line with the real program for its first word, or nothing if that is missing. */
export function commandFor(line) {
  const [, name, rest] = /^(\S+)(.*)$/.exec(line);
  const command = TOOLS[name] && TOOLS[name].words.map(quoted).join(' ') + withRepeats(rest);
  return command && line.includes(' | ') ? `sh -c ${quoted(command)}` : command;
}
