// As much of a few Unix programs as the tests use, for Windows. The first argument names the program.
import { linkSync, readFileSync, rmdirSync, rmSync, statSync, writeSync } from 'node:fs';

const statOf = (path) => statSync(path, { throwIfNoEntry: false });
const CONDITIONS = {
  '-e': (path) => statOf(path) !== undefined,
  '-d': (path) => statOf(path)?.isDirectory(),
  '-s': (path) => statOf(path)?.size > 0,
};

const PROGRAMS = {
  cat(...paths) {
    for (const path of paths) writeSync(1, readFileSync(path));
  },
  echo: (...words) => writeSync(1, `${words.join(' ')}\n`),
  ln(_force, existing, path) {
    rmSync(path);
    linkSync(existing, path);
  },
  rm(...words) {
    const recursive = words[0] === '-rf';
    for (const path of words.slice(Number(recursive)))
      rmSync(path, { recursive, force: recursive });
  },
  rmdir: (path) => rmdirSync(path),
  test(first, second, third) {
    process.exitCode = (second === '=' ? first === third : CONDITIONS[first](second)) ? 0 : 1;
  },
};

const [name, ...words] = process.argv.slice(2);
PROGRAMS[name](...words);
