// Keeps making, renaming and deleting entries in tree/d0 to tree/d9, and swapping directories for links.
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';

const FORMS = [
  (path) => writeFileSync(path, ''),
  (path) => symlinkSync('../../outside', path),
  (path) => {
    mkdirSync(`${path}/inner`, { recursive: true });
    writeFileSync(`${path}/inner/file`, '');
  },
];

console.log('started');
for (let step = 0; ; step++) {
  const path = `tree/d${step % 10}/changing${step % 7}`;
  FORMS[step % FORMS.length](`${path}.new`);
  rmSync(path, { recursive: true, force: true });
  renameSync(`${path}.new`, path);
}
