// The programs that the benchmark compares. A peer that is not on PATH is left out.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileAddon } from '../scripts/compile.mjs';
import { BUN_VERSION, HOST, NODE_VERSION } from '../scripts/release/runtimes.mjs';
import { archiveOf, ensureInstalled, installed } from './installed.mjs';
import { HOME } from './trees.mjs';

ensureInstalled();

function firstOnPath(...programs) {
  for (const program of programs) {
    const { stdout, error } = spawnSync(program, ['--version'], { encoding: 'utf8' });
    if (!error) return { words: [program], version: stdout.split('\n')[0] };
  }
  return undefined;
}

function compiled(name) {
  const program = join(HOME, name);
  const source = installed(`programs/${name}.c`);
  const { status } = spawnSync('cc', ['-O2', '-pthread', source, '-o', program]);
  return status === 0 ? { words: [program] } : undefined;
}

/** A copy of the command whose addon reads as it does on macOS. */
function readdirBuild() {
  const copy = join(HOME, 'readdir-build');
  cpSync(installed('node_modules/tsfind'), copy, { recursive: true });
  const output = join(copy, `dist/native/${process.platform}-${process.arch}.node`);
  const isBuilt = compileAddon({ output, flags: ['-DTSFIND_READDIR'] });
  return isBuilt ? { words: [node, join(copy, 'bin/tsfind.js')] } : undefined;
}

function binary(target, runtime) {
  const program = installed(`${target}/tsfind`);
  if (!existsSync(program)) return undefined;
  const megabytes = (statSync(archiveOf(target)).size / 1e6).toFixed(1);
  return { words: [program], version: `${target} on ${runtime}, an archive of ${megabytes} MB` };
}

const node = process.execPath;
const tsfind = [node, installed('node_modules/tsfind/bin/tsfind.js')];

export const TOOLS = {
  tsfind: {
    words: tsfind,
    version: spawnSync(node, [tsfind[1], '--version'], { encoding: 'utf8' }).stdout.trim(),
  },
  node: { words: [node], version: `node ${process.version}` },
  library: { words: [node, installed('programs/library.cjs')] },
  shards: { words: ['bash', installed('programs/shards.sh'), ...tsfind] },
  'readdir-build': readdirBuild(),
  'tsfind-pkg': binary(HOST, `node ${NODE_VERSION}`),
  'tsfind-fast': binary(`${HOST}-fast`, `bun ${BUN_VERSION}`),
  baseline: compiled('baseline'),
  usage: compiled('usage'),
  find: firstOnPath('find'),
  bfs: firstOnPath('bfs'),
  fd: firstOnPath('fd', 'fdfind'),
  rg: firstOnPath('rg'),
  jdupes: firstOnPath('jdupes'),
  fclones: firstOnPath('fclones'),
  // The job `mime` runs it through find.
  file: firstOnPath('file'),
  du: firstOnPath('du'),
  dust: firstOnPath('dust'),
  gdu: firstOnPath('gdu'),
  rm: firstOnPath('rm'),
  fdir: {
    words: [node, installed('programs/fdir.cjs')],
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
