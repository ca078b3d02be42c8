// Starts the bundled command, using the bytecode that an earlier search saved, if any. Page faults
// on fresh memory are much of the start-up time, so the source and then the bytecode are read into
// the same buffer.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Script } from 'node:vm';
import { cacheFor, load, save } from './bytecode-cache';
import { SEARCHED } from './searched';

/**
 * The path of the bundled command, an ASCII file. The first line holds a hash of the remaining
 * lines. Those lines define a function that takes `require` and `__dirname`.
 */
const filename = `${__dirname}/cli.js`;
/**
 * The buffer is this many times the size of the source, to leave room for the bytecode. Untouched
 * pages cost nothing.
 */
const ROOM = 8;

const fd = openSync(filename, 'r');
const { size, mtimeMs } = fstatSync(fd);
const buffer = Buffer.allocUnsafeSlow(size * ROOM);
let filled = 0;
for (let count = -1; count !== 0 && filled < size; filled += count)
  count = readSync(fd, buffer, filled, size - filled, filled);
closeSync(fd);
const source = buffer.toString('latin1', 0, filled);

// The hash on the bundle's first line identifies the build. The size and the time reveal an edit
// made after the build.
const cache = cacheFor(filename, `${source.slice(0, source.indexOf('\n'))} ${size} ${mtimeMs}`);
const saved = cache && load(cache, buffer);
const script = new Script(source, { filename, cachedData: saved?.bytecode });

// Save the bytecode only after a search. V8 saves only the functions that have run, so --help or a
// usage error would leave a poor cache. Wait until exit, so that a search of the home directory
// does not list the new cache files.
if (cache && (!saved || saved.isOld || script.cachedDataRejected))
  process.once(SEARCHED, () => process.once('exit', () => save(cache, script)));

script.runInThisContext()(require, __dirname);
