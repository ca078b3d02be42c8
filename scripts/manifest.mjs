// A tarball's package.json differs from a clone's in two ways, and npm can pack only the one on disk.
// - It has no `prepare` script. An install from git needs that, but for a tarball npm warns of it.
// - It leaves out the saved bytecode, which serves only the very build of Node that made it.
import { readFileSync, writeFileSync } from 'node:fs';

const PREPARE_IN_TARBALL = 'prepare:clone';
const WITHOUT_BYTECODE = '!dist/cli.cache';

function rewrite(from, to, extraFiles) {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  if (!(from in manifest.scripts)) return;
  manifest.scripts = Object.fromEntries(
    Object.entries(manifest.scripts).map(([name, line]) => [name === from ? to : name, line]),
  );
  manifest.files = [...manifest.files.filter((name) => name !== WITHOUT_BYTECODE), ...extraFiles];
  writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
}

export const useTarballManifest = () => rewrite('prepare', PREPARE_IN_TARBALL, [WITHOUT_BYTECODE]);
export const useCloneManifest = () => rewrite(PREPARE_IN_TARBALL, 'prepare', []);
