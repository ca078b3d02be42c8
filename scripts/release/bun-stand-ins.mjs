// What the fast binary uses in place of some of Node's modules. The bundler refuses an import of
// anything that is missing here.
import { readFileSync } from 'node:fs';

// Bun has no node:sea, and keeps a binary's assets in a file system of its own.
export const getRawAsset = (name) => readFileSync(`/$bunfs/root/${name}`);

// Loading node:url and node:util would cost every search more than a millisecond.
export const { fileURLToPath } = Bun;
export const getSystemErrorMap = () => process.binding('uv').getErrorMap();
