// What only Bun could get wrong. It runs when TEST_FAST says that TEST_BIN holds the fast binary.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { bun } from '../../scripts/release/runtimes.mjs';
import { COMMAND, commandFor, PROJECT } from '../support/command';
import { tree } from '../support/tree';

const ENGINES = ['native', 'portable'];
const { run, shell, spawn } = commandFor('');

test('no file in the working directory configures it, or is even opened', () => {
  const top = tree(
    ['bunfig.toml', 'preload = ["./planted.js"]'],
    ['planted.js', 'console.log("planted")'],
    ...['', '.local', '.development', '.production'].map((end) => [`.env${end}`, 'PLANTED=1']),
    ['package.json', '{"type":"module"}'],
    ['tsconfig.json', '{}'],
    'd/f',
  );
  // Bun itself obeys these files.
  expect(spawn(top, [bun(), '-p', 'process.env.PLANTED']).lines).toEqual(['planted', '1']);

  const search = `tsfind d --engine portable -x sh -c 'echo $0 $PLANTED'`;
  const { lines, stderr } = shell(top, `strace -f -e trace=%file ${search}`);
  expect(lines).toEqual(['d/f']);
  expect(stderr).toContain('"d"');
  expect(stderr).not.toMatch(/bunfig|planted|\.env|package\.json|tsconfig/);
});

test.each(ENGINES)('commands get just the variables that it was given (%s)', (engine) => {
  // With -j, the portable engine sets a variable for Bun's threads.
  const search = `${COMMAND} --engine ${engine} -j 5 -x /usr/bin/env -u`;
  expect(shell(tree('f'), `env -i A=1 ${search}`).lines).toEqual(['A=1']);
});

test('words that Bun has a meaning for are its own', () => {
  const top = tree('run/f', 'build/g');
  expect(run(top, 'run build').lines).toEqual(['run/f', 'build/g']);
  expect(run(top, '--version').stdout).toMatch(/^tsfind .*native/);
});

test('a regular expression that Bun gives up on is an error, not a missing result', () => {
  expect(run(tree('a'.repeat(60)), ['--regex', '^(?:(a+)+\\1b|a+$)'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('backtracks too far'),
  });
});

test('a regular expression that is endless under Node gives the right result', () => {
  const [unmatched, matched] = ['x', 'y'].map((end) => 'a'.repeat(60) + end);
  const regex = '^(?:a*a*a*a*a*a*a*a*a*a*b|a+y)';
  expect(run(tree(unmatched, matched), ['--regex', regex])).toMatchObject({
    status: 0,
    lines: [matched],
  });
});

test('a crash is reported only to a user who asks for that', async () => {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');

  // Naming an address in a variable turns reports on, so a copy gets ours in place of Bun's own.
  const [own, ours] = ['https://bun.report', `http://127.1:${server.address().port}`];
  expect(ours).toHaveLength(own.length);
  const program = readFileSync(COMMAND);
  program.write(ours, program.indexOf(own));
  expect(program.includes(own)).toBe(false);
  const top = tree('d/f');
  writeFileSync(`${top}/copy`, program, { mode: 0o755 });

  // Bun reports through curl, which inherits stderr, so the run ends only when curl has.
  const script = `ulimit -c 0; exec ./copy d -x sh -c 'kill -ILL $PPID'`;
  const crash = (variables) =>
    new Promise((resolve) => {
      const options = { cwd: top, env: { PATH: process.env.PATH, ...variables } };
      execFile('sh', ['-c', script], options, (_error, _stdout, stderr) => resolve(stderr));
    });
  // The printed link shows that the address took, before anything could be sent.
  expect(await crash({ BUN_ENABLE_CRASH_REPORTING: '0' })).toContain(ours);
  expect(await crash({})).toContain(ours);
  expect(requests).toEqual([]);
  await crash({ BUN_ENABLE_CRASH_REPORTING: '1' });
  expect(requests).toHaveLength(1);
});

test.each(ENGINES)(
  'Bun itself runs the package, with commands that take a while (%s)',
  (engine) => {
    const words = [
      `${PROJECT}bin/tsfind.js`,
      '--engine',
      engine,
      '-x',
      'sh',
      '-c',
      'sleep .1; echo $0',
    ];
    expect(spawn(tree('a', 'b'), [bun(), ...words])).toMatchObject({
      status: 0,
      lines: ['a', 'b'],
    });
  },
);
