// Makes the fast binary, which runs on Bun.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundleForBun } from '../bundle-command.mjs';
import { bun, HOST } from './runtimes.mjs';

/** The only system on which the whole suite is run on it. */
export const FAST_HOST = 'linux-x64';

/** A search runs in directories that its user does not trust, so no file there may configure Bun. */
const NEVER_LOADED = ['bunfig', 'dotenv', 'package-json', 'tsconfig'];
const WORK = resolve('release/.cache/fast');
const stdio = ['ignore', 'ignore', 2];

function compile(output, ...more) {
  const flags = [
    '--compile',
    '--bytecode',
    '--asset=addon',
    ...NEVER_LOADED.map((kind) => `--no-compile-autoload-${kind}`),
    `--outfile=${output}`,
  ];
  execFileSync(bun(), ['build', ...flags, ...more, 'tsfind.cjs'], { cwd: WORK, stdio });
}

export async function compileFast(path) {
  if (HOST !== FAST_HOST) throw new Error(`the fast binary is built only on ${FAST_HOST}`);
  const output = resolve(path);
  mkdirSync(WORK, { recursive: true });
  await bundleForBun(`${WORK}/tsfind.cjs`);
  cpSync(`dist/native/${FAST_HOST}.node`, `${WORK}/addon`);

  // A typical search shows which bytecode to put together, so that a start reads fewer pages.
  compile(output);
  const env = { ...process.env, BUN_BYTECODE_ORDER_OUT: `${WORK}/order` };
  execFileSync(output, ['src', '-rG', '--engine', 'native'], { env, stdio });
  compile(output, '--bytecode-order=order');
}
