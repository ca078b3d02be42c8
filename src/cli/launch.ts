// Starts the bundled command from the bytecode that the build saved, which spares compiling it.
//
// V8 checks only its own version and the source's length, and crashes on bytecode from another
// release of Node that has the same V8. So the cache begins with the runtime's description and the
// whole source, and is used only if both are the same now.
//
// Touching fresh memory is much of a start's cost, so one buffer serves for everything in turn.
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** Its text is one function, of `require` and `__dirname`, in ASCII. */
const filename = `${__dirname}/cli.js`;
const cacheFile = `${__dirname}/cli.cache`;
/** Far more than the source or the bytecode needs. What is never touched costs nothing. */
const ROOM = 2 << 20;
const CHUNK = 32 * 1024;

/** Fills `room` as far as the file goes, and returns that part. */
function readInto(room: Buffer, fd: number): Buffer {
  return room.subarray(0, readSync(fd, room, 0, room.length, null));
}

function describeRuntime(): string {
  // The program's size tells apart two builds of one release.
  const { versions, platform, arch, execPath } = process;
  return `${Object.values(versions)} ${platform} ${arch} ${statSync(execPath).size}\n`;
}

/** `room` begins with the header that the cache must have, and is overwritten. */
function savedBytecode(room: Buffer, headerSize: number): Buffer | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(cacheFile, 'r');
    for (let start = 0; start < headerSize; start += CHUNK) {
      const expected = room.subarray(start, Math.min(start + CHUNK, headerSize));
      const spare = room.subarray(headerSize, headerSize + expected.length);
      if (!readInto(spare, fd).equals(expected)) return undefined;
    }
    return readInto(room, fd);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function saveAtExit(header: Buffer, script: Script): void {
  process.on('exit', () => {
    const bytecode = script.createCachedData();
    if (Math.max(header.length, bytecode.length) > ROOM / 2) throw new Error('ROOM is too small');
    writeFileSync(cacheFile, Buffer.concat([header, bytecode]));
  });
}

export function launch(saveCache = false): void {
  const room = Buffer.allocUnsafeSlow(ROOM);
  const fd = openSync(filename, 'r');
  const { length } = readInto(room, fd);
  closeSync(fd);
  const source = room.toString('latin1', 0, length);
  const headerSize = length + room.write(`\0${describeRuntime()}`, length, 'latin1');

  const cachedData = saveCache ? undefined : savedBytecode(room, headerSize);
  const script = new Script(source, { filename, cachedData });
  if (saveCache) saveAtExit(room.subarray(0, headerSize), script);
  script.runInThisContext()(require, __dirname);
}
