// Starts the bundled command, from the bytecode that an earlier search saved if there is any.
//
// Page faults on fresh memory are much of the start-up time, so the source and the bytecode are read
// into one buffer in turn.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Script } from 'node:vm';
import { cacheFor, load, save } from './bytecode-cache';
import { SEARCHED } from './searched';

/** In ASCII: a line with the build's hash of the rest, and a function of `require` and `__dirname`. */
const filename = `${__dirname}/cli.js`;
/** Room for the bytecode, as a multiple of the source's size. Untouched pages cost nothing. */
const ROOM = 8;

const fd = openSync(filename, 'r');
const { size, mtimeMs } = fstatSync(fd);
const buffer = Buffer.allocUnsafeSlow(size * ROOM);
let filled = 0;
for (let count = -1; count !== 0 && filled < size; filled += count)
  count = readSync(fd, buffer, filled, size - filled, filled);
closeSync(fd);
const source = buffer.toString('latin1', 0, filled);

// The hash tells builds apart. The size and the time show a change that was made after the build.
const cache = cacheFor(filename, `${source.slice(0, source.indexOf('\n'))} ${size} ${mtimeMs}`);
const saved = cache && load(cache, buffer);
const script = new Script(source, { filename, cachedData: saved?.bytecode });

// V8 saves only the functions that have run, so help or a usage error would leave a poor cache.
// Saving waits for the exit, so that a search of the home does not meet the new files.
if (cache && (!saved || saved.isOld || script.cachedDataRejected))
  process.once(SEARCHED, () => process.once('exit', () => save(cache, script)));

script.runInThisContext()(require, __dirname);
