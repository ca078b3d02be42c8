// Runs a command line inside the test's process, for the many cases that are about what the words
// mean and not about the process. With TEST_BIN, the same cases go to that binary.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { describe, expect } from 'vitest';
import { commandFor, ENGINES, PROJECT, split } from './command';
import { collect } from './library';
import { slashed } from './system';

const EXPORTS = `
  export { GENERATED } from './cli/generated';
  export { describeError } from './cli/messages';
  export { parseQuery } from './cli/parse';
  export { buildSearch } from './cli/query';
  export { UsageError } from './cli/status';
  export { isWarning } from './model/errors';
  export { compose } from './search/pipeline';
  export { Search } from './search/search';
  export { printable } from './system/escaping';
  export { OptionError } from './system/errors';
  export { explainPath } from './why/explain';`;

// It is bundled because the source loads parts of itself with `require`, and the addon from dist/.
function loadSource() {
  const { outputFiles } = buildSync({
    stdin: { contents: EXPORTS, resolveDir: `${PROJECT}src` },
    bundle: true,
    external: ['commander', 'chalk', 'ora', 'mime-db'],
    platform: 'node',
    write: false,
  });
  const module = { exports: {} };
  const run = compileFunction(outputFiles[0].text, ['module', 'require', '__dirname']);
  run(module, createRequire(import.meta.url), `${PROJECT}dist`);
  return module.exports;
}

let source: ReturnType<typeof loadSource>;

/** The names in EXPORTS. */
export function fromSource() {
  source ??= loadSource();
  return source;
}

function inProcessFor(engine) {
  const { parseQuery, buildSearch, compose, explainPath, OptionError, UsageError } = fromSource();
  const { describeError, isWarning, printable, Search } = fromSource();

  async function withQuery(cwd, words, use) {
    const before = process.cwd();
    process.chdir(cwd);
    try {
      const query = parseQuery(['--engine', engine, ...split(words)]);
      return await use(buildSearch(query), query);
    } finally {
      process.chdir(before);
    }
  }

  /** The paths that a search finds, its messages, and the exit status that they stand for. */
  async function run(cwd, words) {
    const items = await withQuery(cwd, words, (search) => collect(search.items()));
    const errors = items.filter((item) => item instanceof Error);
    const entries = items.filter((item) => !(item instanceof Error));
    return {
      status: errors.every((error) => isWarning(error)) ? 0 : 1,
      stderr: slashed(
        errors.map((error) => `tsfind: ${printable(describeError(error))}\n`).join(''),
      ),
      lines: entries.map(({ bytes }) => slashed(bytes.toString('latin1'))),
    };
  }

  return {
    run,
    /** The results of a search that must succeed in silence. */
    async list(cwd, words) {
      const { status, stderr, lines } = await run(cwd, words);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      return lines;
    },
    /** The message of a usage error, which must be one line and come before anything is read. */
    async refusal(words) {
      const plan = ({ options }) => void compose(new Search(options), 'async');
      const error = await withQuery(PROJECT, words, plan).catch((thrown) => thrown);
      expect(error).toSatisfy((it) => it instanceof UsageError || it instanceof OptionError);
      expect(error.message).toMatch(/^.*$/);
      return slashed(error.message);
    },
    /** The answer to `--why`, with the exit status that it stands for. */
    why: (cwd, words) =>
      withQuery(cwd, words, async ({ options }, { why, strict }) => {
        const { reason, listedAs } = await explainPath(options, why, strict);
        return { status: reason === undefined ? 0 : 1, stdout: slashed(reason ?? listedAs) };
      }),
  };
}

/** As `underBothEngines`, but the results are to be awaited. The real command comes second. */
export function inProcessUnderBothEngines(title, defineTests) {
  for (const engine of ENGINES) {
    const command = commandFor(engine);
    const chosen = process.env.TEST_BIN ? { ...command, why: command.run } : inProcessFor(engine);
    describe(`${title} (${engine})`, () => defineTests(chosen, command));
  }
}
