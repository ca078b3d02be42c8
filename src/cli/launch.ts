// Starts the bundled command from the bytecode that the build saved, which spares compiling it.
//
// V8 checks only its own version and the source's length, and crashes on bytecode from another
// release of Node that has the same V8. So the cache begins with the runtime's description and the
// whole source, and is used only if both are the same now.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Its text is one function, of `require` and `__dirname`. */
const filename = join(__dirname, 'cli.js');
const cacheFile = join(__dirname, 'cli.cache');

function cacheHeader(source: Buffer): Buffer {
  // The program's size tells apart two builds of one release.
  const runtime = [
    process.versions,
    process.platform,
    process.arch,
    statSync(process.execPath).size,
  ];
  return Buffer.concat([Buffer.from(`${JSON.stringify(runtime)} ${source.length}\n`), source]);
}

function savedBytecode(source: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(cacheFile);
    const header = cacheHeader(source);
    return header.equals(cache.subarray(0, header.length))
      ? cache.subarray(header.length)
      : undefined;
  } catch {
    return undefined;
  }
}

export function launch(saveCache = false): void {
  const source = readFileSync(filename);
  const cachedData = saveCache ? undefined : savedBytecode(source);
  const script = new Script(source.toString(), { filename, cachedData });
  if (saveCache) {
    process.on('exit', () =>
      writeFileSync(cacheFile, Buffer.concat([cacheHeader(source), script.createCachedData()])),
    );
  }
  script.runInThisContext()(require, __dirname);
}
