import { scan } from 'tsfind';
import { expect, test } from 'vitest';
import { libraryUnderBothEngines } from '../support/library';
import { MEMORY, numbered, sharedTree } from '../support/tree';

const shared = sharedTree(
  [...numbered(600, (n) => `d${n % 9}/e${n}/f`), ...numbered(5000, (n) => `wide/${n}`)],
  MEMORY,
);

libraryUnderBothEngines('cancellation', ({ program }) => {
  test("an abort throws the signal's reason, and nothing comes after it", async () => {
    const controller = new AbortController();
    const search = scan().in(`${shared.top}/wide`).signal(controller.signal);
    let seen = 0;
    const read = async () => {
      for await (const _ of search) if (++seen === 3) controller.abort(new Error('enough'));
    };
    await expect(read()).rejects.toThrow('enough');
    expect(seen).toBe(3);
    await expect(search.count()).rejects.toThrow('enough');
  });

  test('an abort does not wait for a test that never answers', async () => {
    const stuck = scan()
      .in(shared.top)
      .match(() => new Promise(() => {}));
    await expect(stuck.signal(AbortSignal.timeout(20)).count()).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test('eight scans at once agree', async () => {
    const search = scan().in(shared.top).recursive();
    const expected = search.pathsSync();
    const all = await Promise.all(
      [1, 2, 3, 4, 5, 6, 7, 8].map((count) => search.workers(count).paths()),
    );
    expect(expected).toHaveLength(6210);
    for (const paths of all) expect(paths).toEqual(expected);
  });

  test.each([
    ['aborted', '1000 scans left 0 descriptors and 0 threads'],
    ['abandoned', 'the process may end'],
    ['terminated', '6210 entries each, and 0 threads left'],
  ])('%s scans hold nothing', (name, report) => {
    expect(program(shared.top, name)).toMatchObject({ status: 0, stderr: '', lines: [report] });
  });
});
