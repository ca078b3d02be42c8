// Runs the real command. Outputs come back as bytes, one character for each, and with `/` in paths.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect } from 'vitest';
import { skipUnlessInstalled, withStandIns } from './programs';
import { IS_WINDOWS, needs, slashed } from './system';

export const PROJECT = slashed(fileURLToPath(new URL('../..', import.meta.url)));
// Few Windows machines have a compiler for the addon.
export const LACKS_ADDON =
  IS_WINDOWS && !existsSync(`${PROJECT}dist/native/win32-${process.arch}.node`);
// These two let the suite run again on another build of the addon, or on a packaged binary.
export const ENGINES = (
  process.env.TEST_ENGINES ?? (LACKS_ADDON ? 'portable' : 'native portable')
).split(' ');
const BIN = process.env.TEST_BIN ?? `${PROJECT}test/support/bin`;
export const COMMAND = `${BIN}/tsfind`;
// Windows cannot start a script by its first line.
export const START =
  IS_WINDOWS && !process.env.TEST_BIN ? [process.execPath, `${PROJECT}bin/tsfind.js`] : [COMMAND];

// Under wine, a start or a lookup takes many times as long.
const TIMEOUT = IS_WINDOWS ? 300_000 : 60_000;

// Root reads everything unless it gives up these two capabilities.
const UNPRIVILEGED =
  process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];

export function environment(engine, extra = {}) {
  // Extra certificates slow every start of Node.
  const { NODE_EXTRA_CA_CERTS, NO_COLOR, FORCE_COLOR, LS_COLORS, ...inherited } = process.env;
  const PATH = BIN + delimiter + process.env.PATH;
  return { ...inherited, PATH, LC_ALL: 'C.UTF-8', TSFIND_ENGINE: engine, ...extra };
}

function records(text) {
  return text.split(text.includes('\0') ? '\0' : '\n').slice(0, -1);
}

/** Words are given as an array, or as one string to split at spaces. */
export const split = (words) => (Array.isArray(words) ? words : words.split(' ').filter(Boolean));

export function commandFor(engine) {
  const spawn = (cwd, words, { env, input, unprivileged, timeout = TIMEOUT } = {}) => {
    if (unprivileged) needs('modes');
    if (![...START, process.execPath, 'node', 'git'].includes(words[0])) needs('unix');
    skipUnlessInstalled(words.join(' '));
    const [program, ...rest] = unprivileged ? [...UNPRIVILEGED, ...words] : words;
    const options = {
      cwd,
      env: environment(engine, env),
      input,
      maxBuffer: 1 << 30,
      timeout,
    };
    const { status, stdout, stderr, error } = spawnSync(program, rest, options);
    if (error) throw error;
    const output = slashed(stdout.toString('latin1'));
    return { status, stdout: output, stderr: slashed(stderr.toString()), lines: records(output) };
  };
  const run = (cwd, words = [], options = {}) =>
    spawn(cwd, [...START, ...withStandIns(split(words))], options);

  return {
    engine,
    run,
    /** Another program, without a shell in between. */
    spawn,
    /** The results of a search that must succeed in silence. */
    list(cwd, words, options) {
      const { status, stderr, lines } = run(cwd, words, options);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      return lines;
    },
    /** Checks that a search has no results. Empty output would not show that the search ran. */
    findsNothing(cwd, words, options) {
      const counted = run(cwd, ['--count', ...split(words)], options);
      expect(counted).toMatchObject({ status: 0, stdout: '0\n' });
    },
    /** The message of a usage error, which must be one line and come with no results. */
    refusal(words, options) {
      const { status, stdout, stderr } = spawn(PROJECT, [...START, ...split(words)], options);
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      expect(stderr).toMatch(/^tsfind: .*\n$/);
      return stderr.slice('tsfind: '.length, -1);
    },
    /** A bash script in which `tsfind` is the command. A pipeline fails if any part of it does. */
    shell: (cwd, script, options) => spawn(cwd, ['bash', '-o', 'pipefail', '-c', script], options),
    /** The same on a pseudo-terminal, where both streams arrive as stdout. */
    onTerminal(cwd, script, { env, ...options } = {}) {
      const words = ['script', '--quiet', '--return', '--command', script, '/dev/null'];
      const terminal = { SHELL: '/bin/bash', TERM: 'xterm', NO_COLOR: '1', ...env };
      const result = spawn(cwd, words, { ...options, env: terminal });
      const stdout = Buffer.from(result.stdout, 'latin1').toString().replaceAll('\r\n', '\n');
      return { status: result.status, stdout, lines: records(stdout) };
    },
  };
}

export function underBothEngines(title, defineTests) {
  for (const engine of ENGINES)
    describe(`${title} (${engine})`, () => defineTests(commandFor(engine)));
}
