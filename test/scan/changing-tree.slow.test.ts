import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { PROJECT, underBothEngines } from '../support/command';
import { numbered, tree } from '../support/tree';

underBothEngines('a changing tree', ({ engine, run }) => {
  test('200 scans of a tree that keeps changing list what was left alone exactly once', async () => {
    const stable = numbered(300, (n) => `tree/d${n % 10}/${n % 3 ? '' : 'sub/'}stable${n}`).sort();
    const top = tree(...stable, 'outside/secret');
    const rewriter = spawn(process.execPath, [`${PROJECT}test/support/rewriter.mjs`], { cwd: top });
    try {
      await once(rewriter.stdout, 'data');
      const variants = ['', '-U', '-j 16', '-S 0', '-G'];
      let changing = 0;
      for (let round = 0; round < 200; round++) {
        const { status, lines, stderr } = run(top, `tree -r ${variants[round % variants.length]}`);
        expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
        expect(lines.filter((path) => path.includes('stable')).sort()).toEqual(stable);
        if (engine === 'native')
          expect(lines.filter((path) => path.includes('secret'))).toEqual([]);
        changing += lines.filter((path) => path.includes('changing')).length;
      }
      expect(changing).toBeGreaterThan(200);
      expect(rewriter.exitCode).toBeNull();
    } finally {
      rewriter.kill();
      await once(rewriter, 'exit');
    }
  }, 300_000);
});
