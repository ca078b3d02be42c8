// Builds the Linux addons that the package and the binaries ship. With --all, a missing one is an error.
import { execFileSync, spawnSync } from 'node:child_process';
import { compileAddon } from './compile.mjs';

const TRIPLETS = { 'linux-x64': 'x86_64-linux-gnu', 'linux-arm64': 'aarch64-linux-gnu' };
const NEWEST_GLIBC_MINOR = 17;

function refuseNewSymbols(triplet, addon) {
  const symbols = execFileSync(`${triplet}-objdump`, ['-T', addon], { encoding: 'utf8' });
  const tooNew = symbols
    .split('\n')
    .filter((line) => Number(/GLIBC_2\.(\d+)/.exec(line)?.[1]) > NEWEST_GLIBC_MINOR);
  if (tooNew.length > 0)
    throw new Error(`add these to src/native/old-glibc.h:\n${tooNew.join('\n')}`);
}

for (const [target, triplet] of Object.entries(TRIPLETS)) {
  const compiler = `${triplet}-gcc`;
  const output = `dist/native/${target}.node`;
  if (spawnSync(compiler, ['--version']).error) {
    console.error(
      `tsfind: there is no ${compiler} (Debian: gcc-${triplet.replace('_', '-')}), so no addon for ${target}`,
    );
    if (process.argv.includes('--all')) process.exit(1);
    continue;
  }
  if (!compileAddon({ output, compiler, flags: ['-s', '-include', 'src/native/old-glibc.h'] }))
    process.exit(1);
  refuseNewSymbols(triplet, output);
}
