// Starts the bundled command from the bytecode that the build saved, which spares compiling it.
//
// V8 checks only its own version and the source's length, and crashes on bytecode from another
// release of Node that has the same V8. So the cache begins with the runtime's description and the
// whole source, and is used only if both are the same now.
//
// Page faults on fresh memory are much of the start-up time, so all reads share one buffer.
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** Its text is one function, of `require` and `__dirname`, in ASCII. */
const filename = `${__dirname}/cli.js`;
const cacheFile = `${__dirname}/cli.cache`;
/** Far more than the source or the bytecode needs. Pages that are never touched cost nothing. */
const BUFFER_SIZE = 2 << 20;
const CHUNK_SIZE = 32 * 1024;

/** Reads a file into `buffer`, and returns the part that was filled. */
function readInto(buffer: Buffer, fd: number): Buffer {
  return buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, null));
}

function describeRuntime(): string {
  // The program's size tells apart two builds of one release.
  const { versions, platform, arch, execPath } = process;
  return `${Object.values(versions)} ${platform} ${arch} ${statSync(execPath).size}\n`;
}

/** `buffer` begins with the header that the cache must have. It is overwritten. */
function savedBytecode(buffer: Buffer, headerSize: number): Buffer | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(cacheFile, 'r');
    for (let start = 0; start < headerSize; start += CHUNK_SIZE) {
      const expected = buffer.subarray(start, Math.min(start + CHUNK_SIZE, headerSize));
      const spare = buffer.subarray(headerSize, headerSize + expected.length);
      if (!readInto(spare, fd).equals(expected)) return undefined;
    }
    return readInto(buffer, fd);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function saveAtExit(header: Buffer, script: Script): void {
  process.on('exit', () => {
    const bytecode = script.createCachedData();
    if (Math.max(header.length, bytecode.length) > BUFFER_SIZE / 2)
      throw new Error('BUFFER_SIZE is too small');
    writeFileSync(cacheFile, Buffer.concat([header, bytecode]));
  });
}

export function launch(saveCache = false): void {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  const fd = openSync(filename, 'r');
  const { length } = readInto(buffer, fd);
  closeSync(fd);
  const source = buffer.toString('latin1', 0, length);
  const headerSize = length + buffer.write(`\0${describeRuntime()}`, length, 'latin1');

  const cachedData = saveCache ? undefined : savedBytecode(buffer, headerSize);
  const script = new Script(source, { filename, cachedData });
  if (saveCache) saveAtExit(buffer.subarray(0, headerSize), script);
  script.runInThisContext()(require, __dirname);
}
