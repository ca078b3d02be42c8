// The trees that the benchmark searches. They are made once, outside the checkout.
import { execFileSync } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const HOME = process.env.TSFIND_BENCH_DIR ?? join(tmpdir(), 'tsfind-bench');
const SOURCE = process.env.TSFIND_BENCH_SOURCE ?? '/usr/src/linux-source-6.1.tar.xz';

function madeBy(script) {
  return (top) => execFileSync('sh', ['-ec', script], { cwd: top });
}

function copiesOf(name, count = 12) {
  return (top) => {
    for (let copy = 1; copy <= count; copy++) {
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
  // The first 34,500 source files, and copies of 5,500 of them.
  sources(top) {
    const script = `(cd "$0"; find . -type f -size +0 | LC_ALL=C sort) | sed 34500q > ../listed
      mkdir first second; tar -cC "$0" -T ../listed | tar -xC first
      awk 'NR % 69 < 11' ../listed | tar -cC "$0" -T - | tar -xC second; rm ../listed`;
    execFileSync('sh', ['-ec', script, ensureTree('small')], { cwd: top });
  },
  // 2,000 files of 3 MB. Each has a first half that all share and a last page of zeros. One in four has a twin.
  photos(top) {
    const bytes = randomFillSync(Buffer.alloc(3_000_000), 0, 2_990_000);
    for (let number = 0; number < 2000; number++) {
      if (number % 8 !== 1) randomFillSync(bytes, 1_500_000, 1_490_000);
      writeFileSync(join(top, `${number}.jpg`), bytes);
    }
  },
  // A million small files, in pairs that are equal.
  million: madeBy(
    `perl -e 'for $d (0..999) { mkdir $d; for (0..999) { open F, ">$d/$_"; print F $d % 500, " $_" } }'`,
  ),
  huge: copiesOf('large', 10),
  // Not a tree to search: it holds an ignore file of 3,000 rules.
  rules: madeBy("seq -f '*.x%.0f' 0 2999 > many"),
  tiny: madeBy('touch $(seq 10)'),
  flat: madeBy('touch $(seq 2000)'),
  wide: madeBy('seq -f file%.0f 1000000 | xargs touch'),
  deep: madeBy(`perl -e 'for (1..10000) { mkdir "d"; open F, ">f"; chdir "d" }'`),
  // 2,000 directories on three levels, with five files each.
  bushy:
    madeBy(`for path in $(seq -f 'a%g' 20); do for b in $(seq 9); do mkdir -p $(seq -f "$path/b$b/c%g" 10); done; done
    find . -mindepth 1 -type d | sed 's|.*|&/1 &/2 &/3 &/4 &/5|' | xargs touch`),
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
