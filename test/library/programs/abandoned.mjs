import { openDir, scan } from 'tsfind';

globalThis.kept = [scan().recursive().items(), openDir('wide')[Symbol.asyncIterator]()];
for (const iterator of globalThis.kept) await iterator.next();
console.log('the process may end');
