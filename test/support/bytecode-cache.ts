// Runs once, before all tests. The command's cache goes to a temporary folder, and so to no HOME.
// A first search fills the cache, so that no test that counts calls sees the saving.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export default function useTemporaryCache() {
  const folder = mkdtempSync(join(tmpdir(), 'tsfind-test-cache-'));
  process.env.XDG_CACHE_HOME = folder;
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  // A sanitized addon loads only after its runtime, and the bytecode is the same under either engine.
  const env = { ...process.env, ...(process.env.TEST_PRELOAD && { TSFIND_ENGINE: 'portable' }) };
  execFileSync(process.execPath, ['bin/tsfind.js', 'src', '-r', '--ext', 'ts'], { cwd, env });
  return () => rmSync(folder, { recursive: true });
}
