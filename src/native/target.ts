// Works out which prebuilt native addon suits this process's platform, CPU and C library.
import { existsSync, readFileSync } from 'node:fs';

const MUSL_LOADERS: Record<string, string | undefined> = {
  x64: '/lib/ld-musl-x86_64.so.1',
  arm64: '/lib/ld-musl-aarch64.so.1',
};

/**
 * Whether this process uses musl. A system may have both musl and glibc, so the process itself is
 * examined.
 */
function runsOnMusl(): boolean {
  // Most systems do not have musl's loader at all, so checking for that file usually gives the
  // answer.
  const loader = MUSL_LOADERS[process.arch];
  if (loader && !existsSync(loader)) return false;
  try {
    return !/\/libc(\.so\.6|-2\.\d+\.so)\b/.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    // Node's diagnostic report works without /proc, but takes several milliseconds.
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return header.glibcVersionRuntime === undefined;
  }
}

/** The addon's file name without `.node`, such as `linux-x64-musl`. Must agree with scripts/compile.mjs. */
export function addonTarget(): string {
  const { platform, arch } = process;
  return `${platform}-${arch}${platform === 'linux' && runsOnMusl() ? '-musl' : ''}`;
}
