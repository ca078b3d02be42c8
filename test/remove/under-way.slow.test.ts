// What happens while --delete runs. strace slows its system calls.
import { linkSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { openScreen } from '../support/screen';
import { memoryTree, numbered } from '../support/tree';

const SLOWLY =
  'strace -f -qq -o /dev/null -e trace=unlink,unlinkat -e inject=unlink,unlinkat:delay_enter=30000';
const filesIn = (top) =>
  readdirSync(top, { recursive: true }).filter((path) => /\.\w+$/.test(path));

underBothEngines('while --delete runs', ({ engine, list, shell }) => {
  test('an interrupt stops it halfway, and a second run removes the rest', () => {
    const top = memoryTree(...numbered(3000, (n) => `${n.slice(0, 4)}/${n}.${n % 3 ? 'o' : 'c'}`));
    const kept = filesIn(top).filter((path) => path.endsWith('.c'));
    const interrupt = '(while [ -e 0000/00002.o ]; do sleep 0.02; done; kill -INT $$) &';
    const text = `${SLOWLY} sh -c '${interrupt} exec tsfind -r -j2 -e o --delete'; echo $?`;
    expect(shell(top, `trap : INT; ${text}`).stdout).toBe('130\n');
    expect(filesIn(top).length).toBeGreaterThan(1000);
    expect(filesIn(top).length).toBeLessThan(3000);
    list(top, '-r -e o --delete');
    expect(filesIn(top)).toEqual(kept);
  });

  test('it shows how much it has removed, and leaves no trace', async () => {
    const top = memoryTree(...numbered(100, (n) => `${n}/file`));
    const screen = await openScreen(engine, top);
    screen.enter(`${SLOWLY} tsfind -rf -j1 --delete; echo end`);
    await screen.shows(/ \d+ matches, [1-9]\d* removed/);
    await screen.shows(/echo end\nend\n\$$/);
  });

  // Between the two lie enough entries for the first to be removed before the last is read.
  test.each([
    ['--broken', 'z/link'],
    ['--not --readable', 'z/link'],
    ['-n hard --links 1', 'z/hard'],
    ['-n link --not --test test -e ;', 'z/link'],
  ])('one removal does not make %s match another entry', (filter, spared) => {
    const top = memoryTree('a', ...numbered(1500, (n) => `m/${n}/`), 'z/link -> ../a');
    linkSync(`${top}/a`, `${top}/z/hard`);
    list(top, `-r -j1 -n a --or ${filter} --delete`);
    expect(readdirSync(`${top}/z`)).toContain(spared.slice('z/'.length));
    expect(readdirSync(top)).not.toContain('a');
  });

  test('a deep tree, with few descriptors', () => {
    const depth = engine === 'native' ? 6000 : 300;
    const text = `mkdir top; (cd top; perl -e 'for (1..${depth}) { mkdir "d"; open F, ">f"; chdir "d" }')
      (ulimit -n 40; tsfind top -r -n '*' --delete) && ls -A top`;
    expect(shell(memoryTree(), text)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  // The portable engine cannot promise this; see docs/actions.md.
  if (engine === 'native')
    test('a directory that keeps being swapped for a link never leads outside', () => {
      const names = numbered(40, (n) => n);
      const top = memoryTree('d/', ...names.map((name) => `out/${name}`));
      const text = `perl -e 'until (-e "stop") {
          mkdir "real"; for (qw(${names.join(' ')})) { open F, ">real/$_" }
          for (1..200) {
            rename "real", "d/sub"; select undef, undef, undef, 0.0002; rename "d/sub", "real";
            symlink "../out", "d/sub"; select undef, undef, undef, 0.0002; unlink "d/sub";
          } }' &
        for i in $(seq 40); do tsfind d -rf --delete --stats 2>&1; done; touch stop; wait`;
      const { stdout } = shell(top, text, { timeout: 110_000 });
      expect(stdout).toMatch(/ removed=[1-9]/);
      expect(readdirSync(`${top}/out`)).toEqual(names);
    });
});
