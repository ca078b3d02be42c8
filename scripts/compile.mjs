// Compiles the addon. It needs only Node-API's headers, so it calls the compiler itself and spares
// users node-gyp, Python and a download.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import headers from 'node-api-headers';
import { addonStamp } from './addon-stamp.mjs';

const COMMON = ['-std=c11', '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', '-O2', '-Wall', '-Wextra'];
const SHARED = ['-shared', '-fPIC', '-pthread', '-fvisibility=hidden'];
// Without a version, the addon would be built only for the macOS that compiles it, and later ones.
const MACOS = ['-mmacosx-version-min=11.0', '-undefined', 'dynamic_lookup'];
// A thread that hangs in a read may outlive the worker thread that loaded the addon.
const ELSEWHERE = ['-Wl,-z,nodelete'];

/** Returns whether there is now an addon at `output`. */
export function compileAddon({
  output = `dist/native/${process.platform}-${process.arch}.node`,
  compiler: command = process.env.CC || 'cc',
  platform = process.platform,
  flags = [],
} = {}) {
  const sources = readdirSync('src/native').filter((name) => name.endsWith('.c'));
  const [compiler, ...ownFlags] = command.trim().split(/ +/);
  const unfinished = `${output}.${process.pid}`;
  mkdirSync(dirname(output), { recursive: true });

  const words = [
    ...ownFlags,
    ...COMMON,
    ...SHARED,
    ...(platform === 'darwin' ? MACOS : ELSEWHERE),
    ...flags,
    `-DTSFIND_STAMP="${addonStamp()}"`,
    `-I${headers.include_dir}`,
  ];
  words.push(...sources.map((name) => `src/native/${name}`), '-o', unfinished);
  const result =
    process.platform === 'win32'
      ? undefined
      : spawnSync(compiler, words, { stdio: ['ignore', 2, 2] });
  if (result?.status === 0) {
    renameSync(unfinished, output);
    return true;
  }

  rmSync(output, { force: true });
  let reason = 'the C code did not compile';
  if (!result) reason = 'Windows has no native engine';
  else if (result.error) reason = `no C compiler (${compiler}) was found`;
  console.error(`tsfind: ${reason}, so the slower portable engine will serve`);
  return false;
}
