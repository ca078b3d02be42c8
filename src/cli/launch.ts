// Starts the bundled command from the bytecode that the build saved, which spares parsing it. V8
// rejects bytecode from another version of itself, and then compiles the source as usual.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Its text is one function, of `require` and `__dirname`. */
const filename = join(__dirname, 'cli.js');
const cacheFile = join(__dirname, `cli-${process.platform}-${process.arch}.cache`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

export function launch(saveCache = false): void {
  const source = readFileSync(filename, 'utf8');
  const script = new Script(source, { filename, cachedData: saveCache ? undefined : readCache() });
  if (saveCache) process.on('exit', () => writeFileSync(cacheFile, script.createCachedData()));
  script.runInThisContext()(require, __dirname);
}
