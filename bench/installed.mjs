// Installs tsfind as users do: the package from its tarball, and each binary from its archive.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FAST_HOSTS } from '../scripts/release/fast.mjs';
import { HOST } from '../scripts/release/runtimes.mjs';
import { HOME } from './trees.mjs';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const FOLDER = join(HOME, 'installed');
const TARGETS = [HOST, ...(FAST_HOSTS.includes(HOST) ? [`${HOST}-fast`] : [])];
const { version } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));

export const installed = (path) => join(FOLDER, path);
export const archiveOf = (target) => join(PROJECT, `release/tsfind-${version}-${target}.tar.gz`);

function execute(cwd, program, ...words) {
  execFileSync(program, words, { cwd, stdio: ['ignore', 'ignore', 2] });
}

function install() {
  console.error(`installing into ${FOLDER}`);
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(installed('package.json'), '{}');
  execute(FOLDER, 'npm', 'pack', '--silent', PROJECT);
  execute(FOLDER, 'npm', 'install', '--silent', `./tsfind-${version}.tgz`);
  for (const peer of ['fdir', 'tinyglobby'])
    symlinkSync(join(PROJECT, 'node_modules', peer), installed(`node_modules/${peer}`));

  execute(PROJECT, 'npm', 'run', '--silent', 'release', '--', ...TARGETS);
  for (const target of TARGETS) {
    mkdirSync(installed(target));
    execute(installed(target), 'tar', '-xzf', archiveOf(target), '--strip-components=1');
  }
}

/** Installs again only after the build has changed. */
export function ensureInstalled() {
  const build = ['.bundled', '.compiled']
    .map((name) => readFileSync(join(PROJECT, 'dist', name)))
    .join();
  const stamp = installed('build');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== build) {
    install();
    writeFileSync(stamp, build);
  }
  // From there, the programs import the installed package and not the clone.
  cpSync(join(PROJECT, 'bench/programs'), installed('programs'), { recursive: true });
}
