// Usage: npm run release -- [TARGET...]
import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { resolve } from 'node:path';
import { bundleForBinary } from '../bundle-command.mjs';
import { compileFast, FAST_HOSTS } from './fast.mjs';
import { bunNotice, HOST, PACKAGES, programName, runtimeFolder, runtimeFor } from './runtimes.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const ENTRY = resolve('release/.cache/tsfind.js');

function bake(target, output) {
  const addon = resolve(`dist/native/${target.replace(/^win/, 'win32')}.node`);
  if (!existsSync(addon))
    console.error(`${target} gets no addon, and will use the portable engine`);
  const seaConfig = {
    assets: existsSync(addon) ? { addon } : {},
    // Bytecode holds only for the system that made it.
    useCodeCache: target === HOST,
    // With a flag of V8 in NODE_OPTIONS, Node compiles the source anew, and would warn of that.
    execArgv: ['--no-warnings'],
  };
  const job = { entry: ENTRY, target, nodePath: runtimeFor(target), output, seaConfig };
  execFileSync(runtimeFor(HOST), ['scripts/release/bake.cjs', JSON.stringify(job)], {
    stdio: ['ignore', 'ignore', 2],
  });
  chmodSync(output, 0o755);
}

/** `fill` puts the program and its runtime's licences into the archive's folder. */
async function assemble(target, fill) {
  const name = `tsfind-${version}-${target}`;
  const folder = resolve('release', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await fill(folder);
  const extras = {
    completions: 'completions',
    'tsfind.1': 'docs/tsfind.1',
    LICENSE: 'LICENSE',
    'LICENSE-bundled': 'dist/LICENSE-bundled',
  };
  for (const [copy, original] of Object.entries(extras))
    cpSync(original, `${folder}/${copy}`, { recursive: true });

  const isZip = target.startsWith('win');
  const archive = `${name}.${isZip ? 'zip' : 'tar.gz'}`;
  rmSync(`release/${archive}`, { force: true });
  execFileSync(isZip ? 'zip' : 'tar', [isZip ? '-qr' : '-czf', archive, name], { cwd: 'release' });
  console.error(`release/${archive}`);
}

function writeChecksums() {
  const archives = readdirSync('release').filter(
    (name) => name.startsWith(`tsfind-${version}-`) && /\.(gz|zip)$/.test(name),
  );
  const line = (name) =>
    `${createHash('sha256')
      .update(readFileSync(`release/${name}`))
      .digest('hex')}  ${name}\n`;
  writeFileSync('release/SHA256SUMS', archives.sort().map(line).join(''));
}

function installPkg() {
  if (existsSync('scripts/release/node_modules')) return;
  execSync('npm ci --include=dev --ignore-scripts --loglevel=error --no-audit --no-fund', {
    cwd: 'scripts/release',
    stdio: ['ignore', 2, 2],
  });
}

async function fillWithNode(target, folder) {
  installPkg();
  await bundleForBinary(ENTRY);
  bake(target, `${folder}/${programName('tsfind', target)}`);
  cpSync(`${runtimeFolder('linux-x64')}/LICENSE`, `${folder}/LICENSE-node`);
}

function fillWithBun(folder) {
  compileFast(`${folder}/tsfind`);
  cpSync('scripts/release/bun-licences', `${folder}/LICENSE-bun`, { recursive: true });
  cpSync(bunNotice(), `${folder}/LICENSE-bun/NOTICE.md`);
}

const FAST = `${HOST}-fast`;
// Bun compiles ahead of time only for the system that it runs on.
const known = [...Object.keys(PACKAGES), ...(FAST_HOSTS.includes(HOST) ? [FAST] : [])];
const targets = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!targets.every((target) => known.includes(target))) {
  console.error(`the targets on this system are ${known.join(', ')}`);
  process.exit(2);
}
for (const target of targets)
  await assemble(target, target === FAST ? fillWithBun : (folder) => fillWithNode(target, folder));
writeChecksums();
