// Tests use other programs as judges and terminals. One that lacks its program is skipped, and says so.
import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { IS_WINDOWS, needs, skip } from './system';

const OPTIONAL =
  `7zz ffmpeg file fish fzf git groff heif-enc jdupes jq man munged parallel script slurmd strace tmux tree vim.tiny
  zip zsh zstd`.split(/\s+/);
const missing = OPTIONAL.filter(
  (name) =>
    !process.env.PATH.split(delimiter).some((folder) =>
      existsSync(`${folder}/${name}${IS_WINDOWS ? '.exe' : ''}`),
    ),
);

/** The words that tie a command line to a feature which macOS lacks. */
const SIGNS = {
  linux: /\b(?:prlimit|setsid|strace|ulimit|unshare)\b|\/proc\b|\/dev\/(?:full|shm)\b/,
  terminal: /\b(?:script|tmux) -/,
  gnu: /(?<![\w-])(?:find|du|timeout|truncate) |\bdate -|\btouch -h?d|\bls --|\bcp -al/,
};

/** Skips the current test if the system cannot run this command line. */
export function skipUnlessInstalled(commandLine) {
  needs(...Object.keys(SIGNS).filter((feature) => SIGNS[feature].test(commandLine)));
  const name = missing.find((program) =>
    new RegExp(`(?<![\\w.-])(?<!tsfind )${program} -`).test(commandLine),
  );
  if (name)
    skip(`${name} is not installed; scripts/install-debian-packages lists what the tests use`);
}

/** The words of a command that runs JavaScript, in which `fs` is node:fs. */
export const inNode = (code) => [process.execPath, '-e', code];

const STAND_INS = fileURLToPath(new URL('stand-ins.mjs', import.meta.url));
const STARTS_COMMAND = ['-x', '-X', '--exec', '--exec-batch', '--test'];

/**
 * The arguments for tsfind on this system. On Windows, stand-ins.mjs takes the place of a few Unix
 * programs, and a test that has tsfind start any other is skipped.
 */
export function withStandIns(words) {
  if (!IS_WINDOWS) return words;
  return words.flatMap((word, at) => {
    const flag = words[at - 1];
    const isStarted =
      flag === '--test' || (STARTS_COMMAND.includes(flag) && !words.includes('--dry-run'));
    if (!isStarted || word === process.execPath || word === 'no-such-program') return word;
    if (!['cat', 'echo', 'ln', 'rm', 'rmdir', 'test'].includes(word)) needs('unix');
    return [process.execPath, STAND_INS, word];
  });
}
