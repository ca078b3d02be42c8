// Random trees with hard links, sparse files and unreadable directories, against du and rm.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { randomTree } from '../support/reference';
import { needs } from '../support/system';
import { withTree } from '../support/tree';

const trees = randomTree({ name: fc.constantFrom('a', 'b', 'c', 'd', 'skip', 'shut'), size: 70 });
const OPTIONS = { seed: 26, numRuns: 8 };

/** Of every four files, one is written to, one is sparse, and one is a link to an earlier file. */
const FILL = `n=0; find root -type f | sort | while read -r f; do n=$((n + 1))
  case $((n % 4)) in 1) head -c $((n * 777)) /dev/zero > $f; first=\${first:-$f};; 2) truncate -s $((n * 9999)) $f;; 3) ln -f $first $f;; esac
done`;

underBothEngines('wholes', ({ shell }) => {
  test.each(['', 'skip'])('have the sizes that du gives, excluding "%s"', async (name) => {
    needs('gnu');
    const [ours, theirs] = name ? [`-E ${name}`, `--exclude=${name}`] : ['', ''];
    const files = `find "$d" -mindepth 1 -name '${name}' -prune -o -type f -print0`;
    const forEach = (command) =>
      `for d in $(tsfind root -t d ${ours} 2>/dev/null); do echo "$(${command} | tail -1 | cut -f1) $d"; done`;
    const pairs = [
      ['', forEach(`{ printf '/dev/null\\0'; ${files}; } | du -bc --files0-from=-`)],
      ['-S +0', forEach(`{ printf '/dev/null\\0'; ${files}; } | du -bc --files0-from=-`)],
      ['--disk-usage', forEach(`du -sB1 ${theirs} "$d"`)],
    ];
    let compared = 0;
    const property = fc.asyncProperty(trees, (items) =>
      withTree(items, (top) => {
        shell(
          top,
          `mkdir -p root; ${FILL}; find root -depth -name shut -type d -exec chmod 0 {} +`,
        );
        const output = (script) => shell(top, script, { unprivileged: true }).lines;
        for (const [flag, judge] of pairs) {
          const lines = output(`tsfind root -t d --whole ${ours} ${flag} --format '{size} {}'`);
          expect(lines).toEqual(output(judge));
          compared += lines.filter((line) => !line.startsWith('0 ')).length;
        }
      }),
    );
    await fc.assert(property, OPTIONS);
    expect(compared).toBeGreaterThan(15);
  });

  test('--delete leaves what rm -rf of the listed paths leaves', async () => {
    needs('gnu');
    let removed = 0;
    const filters = fc.constantFrom('-n a', '-n b -n c', '-t d -S -20k', '--min-depth 2 -n [a-d]');
    const property = fc.asyncProperty(trees, filters, (items, filter) =>
      withTree(items, (top) => {
        const search = `set -f; tsfind root -r --whole ${filter}`;
        shell(top, `mkdir -p root copy; ${FILL}; cp -a root copy`);
        const left = (script) => shell(top, `${script} && find root | sort`);
        const before = left('true').lines.length;
        const { lines } = left(`cd copy; ${search} -0 > ../listed; xargs -0 rm -rf < ../listed`);
        expect(left(`${search} --delete`)).toMatchObject({ status: 0, stderr: '', lines });
        removed += before - lines.length;
      }),
    );
    await fc.assert(property, { ...OPTIONS, numRuns: 12 });
    expect(removed).toBeGreaterThan(50);
  });
});
