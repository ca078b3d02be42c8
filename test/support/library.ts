// Runs the built library, in this process or as a program of its own.
import { afterEach, beforeEach, describe, vi } from 'vitest';
import { commandFor, ENGINES, PROJECT } from './command';
import { slashed } from './system';

export function libraryUnderBothEngines(title, defineTests) {
  for (const engine of ENGINES) {
    describe(`${title} (${engine})`, () => {
      beforeEach(() => void vi.stubEnv('TSFIND_ENGINE', engine));
      afterEach(() => void vi.unstubAllEnvs());
      const { spawn } = commandFor(engine);
      const program = (cwd, name, options) =>
        spawn(cwd, ['node', '--expose-gc', `${PROJECT}test/library/programs/${name}.mjs`], options);
      defineTests({ engine, program });
    });
  }
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Paths, or entries and errors by their paths, without the tree's top. */
export function below(top, items) {
  return items.map((item) => {
    const path = slashed(item.path ?? item).slice(top.length + 1);
    return item instanceof Error ? `${item.code} ${path}` : path;
  });
}
