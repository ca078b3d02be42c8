// Makes the fast binary, which Bun compiles ahead of time.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { bun, HOST } from './runtimes.mjs';

/** The compiler is experimental, so these are only the systems on which the suite can check its work. */
export const FAST_HOSTS = ['linux-x64', 'linux-arm64'];

/** Recorded runs show which code to put together, so that a start reads fewer pages. The commonest is first. */
const TYPICAL_SEARCHES = ['src/order', 'src -r --ext ts --color always', 'src -rG'];
const COMPILER = resolve('scripts/release/compile-with-bun.mjs');
const WORK = resolve('release/.cache/fast');
const stdio = ['ignore', 'ignore', 2];

export function compileFast(path) {
  const output = resolve(path);
  const compile = (...words) => execFileSync(bun(), [COMPILER, ...words], { cwd: WORK, stdio });
  mkdirSync(WORK, { recursive: true });
  cpSync(`dist/native/${HOST}.node`, `${WORK}/addon`);

  compile(`${WORK}/recorder`);
  const orderFiles = TYPICAL_SEARCHES.map((line, index) => {
    const env = { ...process.env, BUN_AOT_ORDER_OUT: `${WORK}/order-${index}` };
    execFileSync(`${WORK}/recorder`, [...line.split(' '), '--engine', 'native'], { env, stdio });
    return env.BUN_AOT_ORDER_OUT;
  });
  compile(output, ...orderFiles);
}
