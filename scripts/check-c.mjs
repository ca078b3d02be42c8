// Compiles the addon with warnings as errors: both of its ways to read a directory, and by zig for
// the systems that no test runs on. Nothing built here is shipped.
import { compileAddon } from './compile.mjs';

const [scratch, zig] = process.argv.slice(2);
if (!zig) {
  console.error('usage: node scripts/check-c.mjs SCRATCH_DIRECTORY ZIG');
  process.exit(2);
}
process.env.ZIG_GLOBAL_CACHE_DIR = process.env.ZIG_LOCAL_CACHE_DIR = `${scratch}/zig-cache`;

const byZig = (target, platform) => ({ compiler: `${zig} cc -target ${target}`, platform });
const BUILDS = {
  'this system': {},
  'this system, with readdir': { flags: ['-DTSFIND_READDIR'] },
  'macOS on arm64': byZig('aarch64-macos.11.0', 'darwin'),
  'macOS on x64': byZig('x86_64-macos.11.0', 'darwin'),
  // Since 1.2.5 musl has a `struct statx` of its own, which clashes with the kernel's header.
  'musl 1.2.5': byZig('x86_64-linux-musl', 'linux'),
};

for (const [name, { flags = [], ...options }] of Object.entries(BUILDS)) {
  const output = `${scratch}/check.node`;
  if (compileAddon({ ...options, output, flags: ['-Werror', ...flags] })) continue;
  console.error(`check-c: failed for ${name}`);
  process.exitCode = 1;
}
