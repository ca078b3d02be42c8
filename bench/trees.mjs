// The trees that the benchmark searches. They are made once, outside the checkout.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const HOME = process.env.TSFIND_BENCH_DIR ?? join(tmpdir(), 'tsfind-bench');
const SOURCE = process.env.TSFIND_BENCH_SOURCE ?? '/usr/src/linux-source-6.1.tar.xz';
const COPIES = 12;

const RECIPES = {
  small(top) {
    if (!existsSync(SOURCE)) {
      throw new Error(`${SOURCE} is missing: install linux-source-6.1 or set TSFIND_BENCH_SOURCE`);
    }
    execFileSync('tar', ['-xf', SOURCE, '-C', top, '--strip-components=1']);
  },
  large(top) {
    for (let copy = 1; copy <= COPIES; copy++) {
      execFileSync('cp', [
        '-al',
        ensureTree('small'),
        join(top, `copy${String(copy).padStart(2, '0')}`),
      ]);
    }
  },
};

export function ensureTree(name) {
  const top = join(HOME, name);
  if (existsSync(top)) return top;
  console.error(`making ${top}`);
  const unfinished = `${top}.unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  RECIPES[name](unfinished);
  renameSync(unfinished, top);
  return top;
}
