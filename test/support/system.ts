// What this system has. A test that needs more is skipped with the reason. Linux has everything.
import {
  existsSync,
  lstatSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { sep } from 'node:path';
import { TestRunner } from 'vitest';

export const IS_WINDOWS = process.platform === 'win32';
const IS_LINUX = process.platform === 'linux';

/** Asks a question in an empty temporary directory. An error means no. */
function probe(ask) {
  const folder = mkdtempSync(`${tmpdir()}/tsfind-test-`);
  try {
    return ask(folder);
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const tellsApart = (name, other) =>
  probe((folder) => {
    writeFileSync(`${folder}/${name}`, '');
    return !existsSync(`${folder}/${other}`);
  });

// Windows lets only some accounts make links. Wine 8 reports success, and makes nothing.
const makesLinks = () =>
  probe((folder) => {
    symlinkSync('target', `${folder}/link`);
    return lstatSync(`${folder}/link`).isSymbolicLink();
  });

// Under wine 8, a file does not keep the access time that it is given.
const setsAccessTimes = () =>
  probe((folder) => {
    writeFileSync(`${folder}/file`, '');
    utimesSync(`${folder}/file`, 0, 1e9);
    return lstatSync(`${folder}/file`).atimeMs === 0;
  });

const never = () => false;
const onUnix = () => !IS_WINDOWS;

/** Each has the words for the reason, and whether a system other than Linux has the feature. */
const FEATURES = {
  linux: ['Linux', never],
  gnu: ["GNU's versions of find and the core utilities", never],
  terminal: ['a pseudo-terminal from util-linux or tmux', never],
  byteNames: ['names that are not UTF-8', never],
  unix: ['a Unix shell and its programs', onUnix],
  modes: ['Unix modes and owners', onUnix],
  unixPaths: ['Unix paths, with one top and no drives', onUnix],
  unixNames: ['names with characters that Windows forbids', onUnix],
  zoneFiles: ['zone files, and rules in TZ', onUnix],
  links: ['symbolic links', makesLinks],
  letterCase: ['names that differ only in letter case', () => tellsApart('a', 'A')],
  accents: [
    'names that differ only in the form of an accent',
    () => tellsApart('\u00e9', 'e\u0301'),
  ],
  accessTimes: ['access times that can be set', setsAccessTimes],
  secondDevice: ['a second device, named by TEST_MEMORY', () => 'TEST_MEMORY' in process.env],
};

const known = new Map();

export function has(feature) {
  const [, isPresent] = FEATURES[feature];
  if (!known.has(feature)) known.set(feature, IS_LINUX || isPresent());
  return known.get(feature);
}

/** Skips the current test. The JSON report has the reason in `meta`, for scripts/count-tests.mjs. */
export function skip(reason) {
  const test = TestRunner.getCurrentTest();
  if (!test) throw new Error(`only a test can be skipped: ${reason}`);
  test.meta.skipReason = reason;
  test.context.skip(reason);
}

/** Skips the current test unless the system has all of these features. */
export function needs(...features) {
  const missing = features.find((feature) => !has(feature));
  if (missing) skip(`needs ${FEATURES[missing][0]}`);
}

/** Text with the separator that the command prints. */
export const asPrinted = (text) => text.replaceAll('/', sep);

/**
 * Text, or the texts in an array, with `/` for the separator of Windows, which JSON doubles.
 * test/packaging/platforms.test.ts checks the separators themselves.
 */
export function slashed(value) {
  if (!IS_WINDOWS) return value;
  return Array.isArray(value) ? value.map(slashed) : value.replace(/\\\\?/g, '/');
}
