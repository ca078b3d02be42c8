// The trees that the benchmark searches. They are made once, outside the checkout.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const HOME = process.env.TSFIND_BENCH_DIR ?? join(tmpdir(), 'tsfind-bench');
const SOURCE = process.env.TSFIND_BENCH_SOURCE ?? '/usr/src/linux-source-6.1.tar.xz';
const COPIES = 12;

function copiesOf(name) {
  return (top) => {
    for (let copy = 1; copy <= COPIES; copy++) {
      execFileSync('cp', [
        '-al',
        ensureTree(name),
        join(top, `copy${String(copy).padStart(2, '0')}`),
      ]);
    }
  };
}

const RECIPES = {
  small(top) {
    if (!existsSync(SOURCE)) {
      throw new Error(`${SOURCE} is missing: install linux-source-6.1 or set TSFIND_BENCH_SOURCE`);
    }
    execFileSync('tar', ['-xf', SOURCE, '-C', top, '--strip-components=1']);
  },
  large: copiesOf('small'),
  // The source as a working repository: Debian's rule that ignores everything is cut, and build
  // products lie beside a third of the C files.
  repository(top) {
    const script = `cp -al "$0"/. .; sed -i '/Debian packaging/,$d' .gitignore; git init -q
      find . -name '*.c' | LC_ALL=C sort | sed -n '1~3s/c$/o/p' | tee ../products | xargs touch
      sed 's|[^/]*$|.&.cmd|' ../products | xargs touch; rm ../products
      mkdir -p include/generated include/config; touch vmlinux include/generated/a.h include/config/b`;
    execFileSync('sh', ['-ec', script, ensureTree('small')], { cwd: top });
  },
  repositories: copiesOf('repository'),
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
