// Detects whether the program that loaded the library intercepts node:fs. Yarn's Plug'n'Play,
// Electron's archives, test mocks and the permission systems of Node and Deno all do. The addon
// would bypass the interception.
import fs from 'node:fs';

const WATCHED = ['readdir', 'readdirSync', 'stat', 'statSync', 'lstat', 'lstatSync'] as const;
/**
 * Matches the source text of the runtime's own, unpatched fs functions. In Bun, only built-in code
 * can contain names that start with `@`.
 */
const BUILT_IN = process.versions.bun
  ? /\[native code\]|@isCallable\(/
  : /\bbinding\.(?:readdir|l?stat)\b/;
/**
 * Matches the source text of the fs wrappers that the graceful-fs package installs, even if
 * minified. These wrappers are harmless: they only retry calls and correct user ids.
 */
const GRACEFUL = /\bEMFILE\b|\.uid\s*<\s*0/;

const { Deno } = globalThis as {
  Deno?: { permissions: { querySync(right: { name: string }): { state: string } } };
};

const verdicts = new WeakMap<object, boolean>();
let isOwnProgram = false;

/**
 * Turns off the check for a patched node:fs. Only the library needs that check. In the tsfind
 * command, nothing could patch node:fs except the tool that packaged the command.
 */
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

/**
 * Whether node:fs is intercepted. Each search checks again, since a test may mock and restore
 * node:fs at any time.
 */
export function isFsIntercepted(): boolean {
  if (isOwnProgram) return false;
  // Deno's built-in functions cannot be recognized by their source text, so ask Deno for the
  // program's permissions.
  if (Deno)
    return !['ffi', 'env', 'read'].every(
      (name) => Deno.permissions.querySync({ name }).state === 'granted',
    );
  if (process.permission !== undefined || !WATCHED.every((name) => isHarmless(fs[name])))
    return true;
  // The test above misses the mock-fs package, which replaces Node's internal bindings. mock-fs
  // also replaces `process.cwd` and hides Node's executable. If `process.cwd` still has its
  // original name, mock-fs is off and the file need not be checked.
  if (process.cwd.name === 'wrappedCwd') return false;
  return !fs.existsSync(process.execPath);
}
