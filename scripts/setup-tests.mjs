// As root on Debian, installs the programs that the tests use. Elsewhere, tests that lack one are skipped.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
  spawnSync('scripts/install-debian-packages', process.argv.slice(2), { stdio: ['ignore', 2, 2] });
}
