// Compiles the addon with warnings as errors, for every system. It needs zig on the PATH.
// Nothing built here is shipped.
import { compileAddon } from './compile.mjs';

const [scratch] = process.argv.slice(2);
if (!scratch) {
  console.error('usage: node scripts/check-c.mjs SCRATCH_DIRECTORY');
  process.exit(2);
}

const byZig = (target, platform) => ({ compiler: `zig cc -target ${target}`, platform });
const BUILDS = {
  'this system': {},
  'this system, with readdir': { flags: ['-DTSFIND_READDIR'] },
  'macOS on arm64': byZig('aarch64-macos.11.0', 'darwin'),
  'macOS on x64': byZig('x86_64-macos.11.0', 'darwin'),
  // Since 1.2.5 musl has a `struct statx` of its own, which clashes with the kernel's header.
  'musl 1.2.5': byZig('x86_64-linux-musl', 'linux'),
  Windows: byZig('x86_64-windows-gnu', 'win32'),
};

for (const [name, { flags = [], ...options }] of Object.entries(BUILDS)) {
  const output = `${scratch}/check.node`;
  // Stripping is what scripts/prebuild.mjs asks for, so zig can share its cached C library.
  if (compileAddon({ ...options, output, flags: ['-Werror', '-s', ...flags] })) continue;
  console.error(`check-c: failed for ${name}`);
  process.exitCode = 1;
}
