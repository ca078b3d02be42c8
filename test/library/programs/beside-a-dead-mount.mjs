import { setTimeout as sleep } from 'node:timers/promises';
import { glob, scan } from 'tsfind';

// More globs than are admitted at once, and scans that ask for few threads and for many.
for (let count = 0; count < 40; count++) glob('**', { cwd: 'dead' });
for (const workers of [1, 2, 64]) scan('dead').recursive().workers(workers).count();
const stalled = scan('alive').recursive()[Symbol.asyncIterator]();
await stalled.next();
await sleep(20);

console.log((await glob('alive/**')).length, await scan('alive').recursive().workers(1).count());
process.exit();
