// Takes the `prepare` script out of the tarball that `npm pack` has written, or npm 12 would warn of
// an install script. The clone needs `prepare`: a global install from git under npm 10 runs no other.
// Usage: postpack.mjs [FOLDER]
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';

const { INIT_CWD = '', npm_command, npm_config_dry_run, npm_config_pack_destination } = process.env;
// These write no tarball. npm does not warn of `prepare` in a package from a registry.
if (npm_command === 'publish' || npm_config_dry_run === 'true') process.exit();

const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
const { name, version } = JSON.parse(manifest);
const folder = process.argv[2] ?? resolve(INIT_CWD, npm_config_pack_destination ?? '');
const tarball = resolve(folder, `${name}-${version}.tgz`);

const archive = gunzipSync(readFileSync(tarball));
// Spaces keep the file's length, so the archive's headers stay true.
const blanked = manifest.replace(/"prepare": ".*",/, (line) => ' '.repeat(line.length));
archive.write(blanked, archive.indexOf(manifest));
writeFileSync(tarball, gzipSync(archive, { level: 9 }));
