// Tests use other programs as judges and terminals. One that lacks its program is skipped, and says so.
import { existsSync } from 'node:fs';
import { TestRunner } from 'vitest';

const OPTIONAL =
  `7zz ffmpeg file fish groff heif-enc jdupes jq munged parallel script slurmd strace tmux tree vim.tiny
  zip zsh zstd`.split(/\s+/);
const missing = OPTIONAL.filter(
  (name) => !process.env.PATH.split(':').some((folder) => existsSync(`${folder}/${name}`)),
);

export function skipUnlessInstalled(commandLine) {
  const name = missing.find((program) =>
    new RegExp(`(?<![\\w-])(?<!tsfind )${program} -`).test(commandLine),
  );
  if (name)
    TestRunner.getCurrentTest()?.context.skip(
      `${name} is not installed; scripts/install-debian-packages lists what the tests use`,
    );
}
