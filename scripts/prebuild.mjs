// Builds the addons that the package and the binaries ship. The addons for macOS can be built only there.
// Usage: node scripts/prebuild.mjs [--all] [TARGET...]. With --all, a missing compiler is an error.
import { execFileSync, spawnSync } from 'node:child_process';
import { compileAddon } from './compile.mjs';

const NEWEST_GLIBC_MINOR = 17;

/** Checks that every symbol is bound at load, and that an old glibc has them all. */
function checkSymbols(triplet, addon) {
  const dump = (flag) => execFileSync(`${triplet}-objdump`, [flag, addon], { encoding: 'utf8' });
  const tooNew = dump('-T')
    .split('\n')
    .filter((line) => Number(/GLIBC_2\.(\d+)/.exec(line)?.[1]) > NEWEST_GLIBC_MINOR);
  if (tooNew.length > 0)
    throw new Error(`add these to src/native/unix/old-glibc.h:\n${tooNew.join('\n')}`);
  const DF_BIND_NOW = 8;
  if (!(Number(/^ *FLAGS +(\S+)/m.exec(dump('-p'))?.[1]) & DF_BIND_NOW))
    throw new Error(`${addon} binds its symbols lazily`);
}

const withGcc = (triplet) => ({
  compiler: `${triplet}-gcc`,
  source: `Debian's gcc-${triplet.replace('_', '-')}`,
  platform: 'linux',
  // Ubuntu's default of _FORTIFY_SOURCE would add calls that only glibc has.
  flags: ['-U_FORTIFY_SOURCE', '-include', 'src/native/unix/old-glibc.h'],
  check: (addon) => checkSymbols(triplet, addon),
});

const withZig = (target, platform) => ({
  compiler: `zig cc -target ${target}`,
  source: 'version 0.15, from conda-forge or its makers',
  platform,
  flags: [],
});

const TARGETS = {
  'linux-x64': withGcc('x86_64-linux-gnu'),
  'linux-arm64': withGcc('aarch64-linux-gnu'),
  'linux-x64-musl': withZig('x86_64-linux-musl', 'linux'),
  'linux-arm64-musl': withZig('aarch64-linux-musl', 'linux'),
  'win32-x64': withZig('x86_64-windows-gnu', 'win32'),
};

const named = process.argv.slice(2).filter((word) => word !== '--all');
for (const target of named.length > 0 ? named : Object.keys(TARGETS)) {
  if (!Object.hasOwn(TARGETS, target)) {
    console.error(`the targets are ${Object.keys(TARGETS).join(', ')}`);
    process.exit(2);
  }
  const { compiler, source, platform, flags, check } = TARGETS[target];
  const [program] = compiler.split(' ');
  if (spawnSync(program, ['--version']).error) {
    console.error(`tsfind: there is no ${program} (${source}), so no addon for ${target}`);
    if (named.length > 0 || process.argv.includes('--all')) process.exit(1);
    continue;
  }
  const output = `dist/native/${target}.node`;
  if (!compileAddon({ output, compiler, platform, flags: ['-s', ...flags] })) process.exit(1);
  check?.(output);
}
