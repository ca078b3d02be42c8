import { chmodSync } from 'node:fs';
import { openDir } from 'tsfind';

chmodSync('half', 0o444);
const handle = openDir('half');
console.log(`${(await handle.read()).length} entries`);
console.log(await handle.read().catch((error) => error.code));
