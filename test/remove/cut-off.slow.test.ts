// Moves across devices, and removals on a mount, that are cut off or run out of room. Nothing may be lost.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMAND, environment, underBothEngines } from '../support/command';
import { mountAt, VIEWS, viewAt } from '../support/mounts';
import { filesIn, memoryTree, numbered, tree } from '../support/tree';

const TEMPORARY = /\.tsfind-(aside|partial)-[0-9a-f]{8}/;
const photos = (folder, count, size) =>
  numbered(count, (n) => [`${folder}/${n}.jpg`, n.repeat(size / 5)]);
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const namesIn = (folder) =>
  statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder) : [];

/** The contents that are whole under a name that the user would recognize. */
function wholeContents(...folders) {
  const paths = folders.flatMap((folder) => namesIn(folder).map((name) => `${folder}/${name}`));
  return new Set(
    paths.filter((path) => !path.includes('-partial-')).map((path) => digest(readFileSync(path))),
  );
}

underBothEngines('a run that is cut off', ({ engine, run, shell }) => {
  /** Sends the signal a few milliseconds after `hasBegun` first holds. Returns whether the run was still going. */
  async function cutOff(top, words, signal, hasBegun, delay) {
    const child = spawn(COMMAND, words.split(' '), {
      cwd: top,
      env: environment(engine),
      stdio: 'ignore',
    });
    const exit = once(child, 'exit');
    while (child.exitCode === null && !hasBegun()) await sleep(1);
    await sleep(delay);
    child.kill(signal);
    return (await exit)[1] === signal;
  }
  const delays = fc.sample(fc.integer({ min: 0, max: 12 }), { seed: 23, numRuns: 16 });

  test.each(['SIGKILL', 'SIGINT'])(
    '%s during moves across devices loses nothing',
    async (signal) => {
      const [top, out] = [memoryTree(...photos('p', 200, 500_000)), tree()];
      const all = wholeContents(`${top}/p`);
      let cuts = 0;
      for (const delay of delays) {
        const before = namesIn(`${out}/p`).length;
        const hasBegun = () => namesIn(`${out}/p`).length > before;
        if (await cutOff(top, `p -f --move-to ${out}`, signal, hasBegun, delay)) cuts++;
        expect(wholeContents(`${top}/p`, `${out}/p`)).toEqual(all);
      }
      expect(cuts).toBeGreaterThan(4);

      // A kill may leave a file in both places. The next run names it, and moves all the rest.
      const { stderr } = run(top, `p -f --move-to ${out}`);
      expect(wholeContents(`${out}/p`)).toEqual(all);
      for (const name of namesIn(`${top}/p`))
        expect(stderr).toContain(`${out}/p/${name} exists already`);
      if (signal === 'SIGINT')
        expect([namesIn(`${top}/p`), namesIn(`${out}/p`).length]).toEqual([[], all.size]);
    },
  );

  test.for([
    ['SIGKILL', 'bindfs', '--delete'],
    ['SIGKILL', 'sshfs', '--move-to out'],
    ['SIGINT', 'bindfs', '--delete'],
  ])('%s during experiments on %s loses nothing: %s', async ([signal, view, action], context) => {
    // Each file in m is the file in p, and each in n is a true copy.
    const top = tree(...photos('p', 60, 100_000), ...photos('q', 60, 100_000));
    viewAt(context, VIEWS[view], `${top}/p`, `${top}/m`);
    viewAt(context, VIEWS[view], `${top}/q`, `${top}/n`);
    const all = wholeContents(`${top}/p`);
    const leftovers = () =>
      ['p', 'q'].flatMap((folder) =>
        namesIn(`${top}/${folder}`)
          .filter((name) => TEMPORARY.test(name))
          .map((name) => `${folder}/${name}`),
      );
    let cuts = 0;
    for (const delay of delays.slice(0, 8)) {
      const before = new Set(leftovers());
      const hasBegun = () => leftovers().some((path) => !before.has(path));
      if (await cutOff(top, `p m n --extra-copies ${action}`, signal, hasBegun, delay)) cuts++;
      await sleep(100); // The server may still be at work on the last requests.
      expect(wholeContents(`${top}/p`)).toEqual(all);
    }
    expect(cuts).toBeGreaterThan(0);
    expect(leftovers().length > 0).toBe(signal === 'SIGKILL');

    // The next run takes no leftover for a copy, and says how to put each back.
    const { stderr } = run(top, `p q --extra-copies ${action}`);
    expect(wholeContents(`${top}/p`)).toEqual(all);
    for (const path of leftovers()) {
      const restored = path.replace(TEMPORARY, '');
      expect(stderr).toContain(
        `${path}: set aside by a run that was cut off; rename it to ${restored.slice(2)}`,
      );
      renameSync(`${top}/${path}`, `${top}/${restored}`);
    }
    run(top, 'p q --extra-copies --delete');
    expect([wholeContents(`${top}/p`), namesIn(`${top}/q`)]).toEqual([all, []]);
  });

  test.for([
    ['a local disk', ''],
    ['a mount', '--extra-copies'],
  ])('a full destination leaves the rest in place, from %s', ([, words], context) => {
    const top = tree(...photos('first', 8, 300_000), ...photos('real', 8, 300_000), 'small/');
    mountAt(context, `${top}/small`, 'mount -t tmpfs -o size=1m none "$0"');
    viewAt(context, VIEWS.bindfs, `${top}/real`, `${top}/p`);
    const [root, source] = words ? ['first p', 'p'] : ['real', 'real'];
    const all = wholeContents(`${top}/real`);
    const { status, stderr } = run(top, `${root} -f ${words} --move-to small`);
    expect({ status, failures: stderr.match(/: no space left on device\n/g).length }).toEqual({
      status: 1,
      failures: 5,
    });
    expect(wholeContents(`${top}/real`, `${top}/small/${source}`)).toEqual(all);
    expect(filesIn(`${top}/small`)).toHaveLength(3);
    expect(filesIn(top).filter((path) => TEMPORARY.test(path))).toEqual([]);
  });

  test('a full disk behind a mount loses nothing, and copies still go', (context) => {
    const top = tree('disk/');
    mountAt(context, `${top}/disk`, 'mount -t tmpfs -o size=1m none "$0"');
    shell(top, 'echo one > disk/a; echo one > disk/b; cat /dev/zero > disk/fill');
    viewAt(context, VIEWS.bindfs, `${top}/disk`, `${top}/m`);
    run(top, 'm disk --extra-copies --delete');
    expect(filesIn(`${top}/disk`)).toEqual(['a', 'fill']);
    expect(readFileSync(`${top}/disk/a`, 'utf8')).toBe('one\n');
  });

  test.for([
    [
      'mount --bind -o ro "$1" "$0"',
      'm z -f --move-to OUT',
      'cannot move m/a: read-only file system',
    ],
    [
      `${VIEWS.bindfs} -o ro`,
      'first m z --extra-copies --move-to OUT',
      'not moving m/a: it may be first/a itself, by another path',
    ],
    [
      `${VIEWS.sshfs} -o ro`,
      'first m z --extra-copies --delete',
      'not removing m/a: it may be first/a itself, by another path',
    ],
  ])('a read-only source stays as it is: %s', ([script, words, message], context) => {
    const [top, out] = [tree(['first/a', 'one'], ['p/a', 'one'], ['z/a', 'one']), memoryTree()];
    viewAt(context, script, `${top}/p`, `${top}/m`);
    expect(run(top, words.replace('OUT', out))).toMatchObject({
      status: 1,
      stderr: `tsfind: ${message}\n`,
    });
    expect([namesIn(`${top}/p`), namesIn(`${top}/z`), namesIn(`${out}/m`)]).toEqual([
      ['a'],
      [],
      [],
    ]);
  });
});
