// Compiles the addon. The addon needs only Node-API's headers, so this calls the compiler directly and
// spares users node-gyp, Python and a download.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import headers from 'node-api-headers';
import { addonStamp, nativeFiles } from './addon-stamp.mjs';

const COMMON = ['-std=c11', '-O2', '-Wall', '-Wextra', '-shared'];
const UNIX = '-D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -fPIC -pthread -fvisibility=hidden'.split(' ');
const BY_PLATFORM = {
  // Without a version, the addon would run only on the macOS that compiles it, and on later versions.
  darwin: [...UNIX, '-mmacosx-version-min=11.0', '-undefined', 'dynamic_lookup'],
  // src/native/windows/host.c supplies the imports.
  win32: ['-D_WIN32_WINNT=0x0a00', '-DNAPI_EXTERN=__declspec(dllimport)', '-lntdll'],
  // `nodelete`: a thread that hangs in a read may outlive the worker thread that loaded the addon.
  // `now`: a missing symbol must fail the load, and not crash the first scan.
  other: [...UNIX, '-Wl,-z,nodelete', '-Wl,-z,now'],
};

/** The name of this system's addon. Must agree with src/native/target.ts. */
function hostTarget() {
  const isMusl =
    process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
  return `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
}

function sourcesFor(platform) {
  const otherSystem = platform === 'win32' ? 'unix/' : 'windows/';
  return nativeFiles()
    .filter((name) => name.endsWith('.c') && !name.startsWith(otherSystem))
    .map((name) => `src/native/${name}`);
}

const DEFAULT_COMPILER = process.platform === 'win32' ? 'zig cc -target x86_64-windows-gnu' : 'cc';

/** Returns whether there is now an addon at `output`. */
export function compileAddon({
  output = `dist/native/${hostTarget()}.node`,
  compiler: command = process.env.CC || DEFAULT_COMPILER,
  platform = process.platform,
  flags = [],
} = {}) {
  const [compiler, ...ownFlags] = command.trim().split(/ +/);
  mkdirSync(dirname(output), { recursive: true });
  // The linker for Windows writes more files beside the addon.
  const scratch = mkdtempSync(join(dirname(output), '.building-'));
  const unfinished = join(scratch, basename(output));
  const words = [
    ...ownFlags,
    ...COMMON,
    `-DTSFIND_STAMP="${addonStamp()}"`,
    `-I${headers.include_dir}`,
    ...sourcesFor(platform),
    ...(BY_PLATFORM[platform] ?? BY_PLATFORM.other),
    ...flags,
  ];
  const { status, error } = spawnSync(compiler, [...words, '-o', unfinished], {
    stdio: ['ignore', 2, 2],
  });
  if (status === 0) renameSync(unfinished, output);
  rmSync(scratch, { recursive: true });
  if (status === 0) return true;

  rmSync(output, { force: true });
  const reason = error ? `no C compiler (${compiler}) was found` : 'the C code did not compile';
  console.error(`tsfind: ${reason}, so the slower portable engine will serve`);
  return false;
}
