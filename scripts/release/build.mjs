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
import { HOST, PACKAGES, programName, runtimeFolder, runtimeFor } from './runtimes.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const ENTRY = resolve('release/.cache/tsfind.js');

function bake(target, output) {
  const addon = resolve(`dist/native/${target}.node`);
  if (!existsSync(addon))
    console.error(`${target} gets no addon, and will use the portable engine`);
  // Bytecode holds only for the system that made it.
  const seaConfig = { assets: existsSync(addon) ? { addon } : {}, useCodeCache: target === HOST };
  const job = { entry: ENTRY, target, nodePath: runtimeFor(target), output, seaConfig };
  execFileSync(runtimeFor(HOST), ['scripts/release/bake.cjs', JSON.stringify(job)], {
    stdio: ['ignore', 'ignore', 2],
  });
  chmodSync(output, 0o755);
}

function assemble(target) {
  const name = `tsfind-${version}-${target}`;
  const folder = resolve('release', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  bake(target, `${folder}/${programName('tsfind', target)}`);
  const extras = {
    completions: 'completions',
    'tsfind.1': 'docs/tsfind.1',
    LICENSE: 'LICENSE',
    'LICENSE-bundled': 'dist/LICENSE-bundled',
    'LICENSE-node': `${runtimeFolder('linux-x64')}/LICENSE`,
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

const targets = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PACKAGES);
if (!targets.every((target) => Object.hasOwn(PACKAGES, target))) {
  console.error(`the targets are ${Object.keys(PACKAGES).join(', ')}`);
  process.exit(2);
}
if (!existsSync('scripts/release/node_modules')) {
  execSync('npm ci --include=dev --ignore-scripts --loglevel=error --no-audit --no-fund', {
    cwd: 'scripts/release',
    stdio: ['ignore', 2, 2],
  });
}
await bundleForBinary(ENTRY);
for (const target of targets) assemble(target);
writeChecksums();
