// Whether the program that has loaded the library has put something in front of node:fs, as Yarn's
// Plug'n'Play, Electron's archives, a test's mock and the permissions of Node and Deno do. The addon would go round it.
import fs from 'node:fs';

const WATCHED = ['readdir', 'readdirSync', 'stat', 'statSync', 'lstat', 'lstatSync'] as const;
/** What the source of the runtime's own functions has. */
const BUILT_IN = process.versions.bun ? /\[native code\]/ : /\bbinding\.(?:readdir|l?stat)\b/;
/** The source of graceful-fs's wrappers, which only retry and repair user ids. It is often minified. */
const GRACEFUL = /\bEMFILE\b|\.uid\s*<\s*0/;

const { Deno } = globalThis as {
  Deno?: { permissions: { querySync(right: { name: string }): { state: string } } };
};

const verdicts = new WeakMap<object, boolean>();
let isOwnProgram = false;

/** For the command, whose node:fs is patched only by its own packaging. */
export function ignoreHost(): void {
  isOwnProgram = true;
}

function isHarmless(call: unknown): boolean {
  if (typeof call !== 'function') return false;
  let verdict = verdicts.get(call);
  if (verdict === undefined) {
    const source = Function.prototype.toString.call(call);
    verdict = BUILT_IN.test(source) || GRACEFUL.test(source);
    verdicts.set(call, verdict);
  }
  return verdict;
}

/** It is asked anew for each search, since a test may mock and restore node:fs at any time. */
export function isFsIntercepted(): boolean {
  if (isOwnProgram) return false;
  // Deno's own functions cannot be told by their source, but it says whether it restricts the program.
  if (Deno)
    return !['ffi', 'env', 'read'].every(
      (name) => Deno.permissions.querySync({ name }).state === 'granted',
    );
  if (process.permission !== undefined || !WATCHED.every((name) => isHarmless(fs[name])))
    return true;
  // mock-fs replaces what lies below these functions, and then hides even Node's own program. It also
  // replaces `process.cwd`, so most searches are spared the system call.
  if (process.cwd.name === 'wrappedCwd') return false;
  return !fs.existsSync(process.execPath);
}
