// What is timed. Every line of `same` must print the same set of paths; `beside` lines do other work
// and are timed for scale. A job's `ratios` go into the summary, beside their targets. Its `prepare`
// runs before each line.
import { GLOB_JOB } from './globs.mjs';
import { onColdImage, onSlowFileSystem } from './mounts.mjs';

function peers(tree) {
  return [`bfs ${tree} -mindepth 1`, `fd -u . ${tree}`, `find ${tree} -mindepth 1`];
}

function listings(tree) {
  return [
    `tsfind ${tree} -r`,
    `tsfind ${tree} -r --unsorted`,
    `tsfind ${tree} -r --engine portable`,
    ...peers(tree),
    `bfs -s ${tree} -mindepth 1`,
    `find ${tree} -mindepth 1 | LC_ALL=C sort`,
    `fdir ${tree}`,
  ];
}

function filtering(ours, finds, fds, beside = ['floor large']) {
  const same = [
    `tsfind large -r ${ours}`,
    `bfs large ${finds}`,
    `fd -u ${fds} large`,
    `find large ${finds}`,
  ];
  return { tree: 'large', same, beside };
}

const EMPTY_NODE = 'node /dev/null';
const SMALL = { list: 'tsfind small -r', bfs: 'bfs small -mindepth 1' };
const SMALL_EXT = ['tsfind small -r --ext .c --ext .h', "bfs small -iname '?*.c' -o -iname '?*.h'"];
const SMALL_NAME = ["tsfind small -r --name '*test*'", "bfs small -iname '*test*'"];
const SMALL_EXCLUDING = "tsfind small -r --no-hidden -E node_modules -E '*.o'";
const LARGE = { list: 'tsfind large -r', bfs: 'bfs large -mindepth 1' };
const MANY_RULES = 'tsfind small -r --ignore-file rules/many';
const MANY = {
  exclude: "tsfind small -r 3000×(-E '*.x#')",
  ext: 'tsfind small -r 3000×(-e x#)',
  name: "tsfind small -r 3000×(-n '*x#?*')",
  path: "tsfind small -r 300×(-p '**/d#/*.c')",
};
const DELETE = {
  ours: "tsfind doomed -r -n '*' --delete",
  find: 'find doomed -mindepth 1 -delete',
};
const MIME = {
  ours: 'tsfind small/arch -r --mime image',
  file: 'find small/arch -type f -exec file --mime-type {} +',
};
const SUMMARY = { ours: 'tsfind large -r --summary dir', du: 'du -b -d 1 large' };
/** All shards run at once, each with the few workers of one client. */
const SHARDS = Object.fromEntries(
  [1, 2, 4, 8].map((count) => [count, `shards ${count} slow -r -j 2`]),
);
const BRACES = ["tsfind small -r -n 'IMG_{0001..9999}.jpg'", 'tsfind small -r -n IMG_0001.jpg'];

function ratio(label, ours, theirs, target) {
  return { label, target, of: (time) => time(ours) / time(theirs) };
}

/** Our own time is what is left without an empty Node's. */
function ownRatio(label, ours, theirs, target) {
  return { label, target, of: (time) => (time(ours) - time(EMPTY_NODE)) / time(theirs) };
}

function duplicatesIn(tree, label) {
  const same = [`tsfind ${tree} -r --duplicates`, `jdupes -rq ${tree}`];
  return {
    tree,
    same,
    roundsTimes: 1 / 2,
    ratios: [ratio(`\`--duplicates\` / jdupes, ${label}`, ...same, 1)],
  };
}

export const JOBS = {
  small: {
    tree: 'small',
    same: [SMALL.list, 'tsfind-fast small -r', 'readdir-build small -r', ...peers('small')],
    beside: [...SMALL_EXT, ...SMALL_NAME, SMALL_EXCLUDING, EMPTY_NODE, 'floor small'],
    roundsTimes: 3,
    ratios: [
      ratio('list / find', SMALL.list, 'find small -mindepth 1', 0.75),
      ratio('list / fd', SMALL.list, 'fd -u . small'),
      ratio('list / bfs', SMALL.list, SMALL.bfs),
      ratio('fast binary, list / bfs', 'tsfind-fast small -r', SMALL.bfs, 1.35),
      ownRatio('list, own time / bfs', SMALL.list, SMALL.bfs, 1.1),
      ownRatio('`--ext`, own time / bfs', ...SMALL_EXT, 1.1),
      ownRatio('`--name`, own time / bfs', ...SMALL_NAME, 1.1),
      ownRatio("three exclusions, own time / bfs's list", SMALL_EXCLUDING, SMALL.bfs, 1.2),
      ownRatio('`readdir` build, own time / bfs', 'readdir-build small -r', SMALL.bfs),
    ],
  },
  tiny: {
    tree: 'tiny',
    same: ['tsfind tiny', 'tsfind-fast tiny'],
    beside: [EMPTY_NODE],
    roundsTimes: 10,
    ratios: [
      ratio('list / empty Node', 'tsfind tiny', EMPTY_NODE, 1.15),
      ratio('fast binary, list / empty Node', 'tsfind-fast tiny', EMPTY_NODE, 0.5),
    ],
  },
  repository: {
    tree: 'repository',
    same: [
      'tsfind repository -rGf',
      'tsfind-fast repository -rGf',
      'fd -H -E .git -t f . repository',
    ],
    beside: ['tsfind repository -rG', 'tsfind-fast repository -rG', 'fd -H . repository'],
    roundsTimes: 2,
    ratios: [
      ratio('`-rG` / fd', 'tsfind repository -rG', 'fd -H . repository', 0.8),
      ratio('fast binary, `-rG` / fd', 'tsfind-fast repository -rG', 'fd -H . repository', 0.55),
    ],
  },
  list: {
    tree: 'large',
    same: [LARGE.list, LARGE.bfs, `${LARGE.list} >/dev/null`, `${LARGE.bfs} >/dev/null`],
    beside: ['floor large'],
    ratios: [
      ratio('sorted / bfs unsorted', LARGE.list, LARGE.bfs, 0.75),
      ratio('the same, discarded', `${LARGE.list} >/dev/null`, `${LARGE.bfs} >/dev/null`, 0.85),
      ratio('sorted, discarded / the floor', `${LARGE.list} >/dev/null`, 'floor large', 1.4),
    ],
  },
  peers: { tree: 'large', same: listings('large'), beside: ['tsfind large -r | head -1'] },
  ext: filtering('-f --ext .c', "-type f -iname '?*.c'", '-t f -e c .'),
  name: filtering("--name '*test*'", "-iname '*test*'", "-g '*test*'"),
  regex: filtering(
    "--regex '^[a-z]+_[0-9]+'",
    "-regextype posix-extended -iregex '.*/[a-z]+_[0-9]+[^/]*'",
    "'^[a-z]+_[0-9]+'",
  ),
  size: {
    ...filtering('--size +100k', '-type f -size +99999c', '-t f -S +100k .', ['floor large stat']),
    ratios: [
      ratio(
        '`--size` / bfs',
        'tsfind large -r --size +100k',
        'bfs large -type f -size +99999c',
        0.8,
      ),
    ],
  },
  planner: {
    tree: 'large',
    same: ['tsfind large -r -e rs -S +1k'],
    beside: ['tsfind large -r -e rs'],
  },
  gitignore: {
    tree: 'repositories',
    same: [
      'tsfind repositories -rGf',
      'fd -H -E .git -t f . repositories',
      "rg --files --hidden -g '!.git' repositories",
    ],
    beside: [
      'tsfind repositories -rG',
      'fd -H . repositories',
      'rg --files --hidden repositories',
      'floor repositories',
    ],
  },
  library: {
    tree: 'large',
    same: ['fdir large', 'library paths large', 'library iterate large'],
    beside: ['fdir large count', 'library count large'],
    ratios: [
      ratio('`paths()` / fdir, both printing', 'library paths large', 'fdir large', 0.5),
      ratio('the same, only collecting', 'library count large', 'fdir large count'),
    ],
  },
  patterns: {
    tree: ['small', 'rules'],
    same: [MANY_RULES, MANY.exclude],
    beside: [MANY.ext, MANY.name, MANY.path, ...BRACES],
    ratios: [
      ratio('3,000 `-E` / the same as an ignore file', MANY.exclude, MANY_RULES, 2),
      ratio('3,000 `-e` / that ignore file', MANY.ext, MANY_RULES, 2),
      ratio('3,000 `-n` / that ignore file', MANY.name, MANY_RULES, 2),
      ratio('300 `-p` / that ignore file', MANY.path, MANY_RULES, 2),
      ratio('braces that make 9,999 names / one name', ...BRACES),
    ],
  },
  glob: GLOB_JOB,
  exec: {
    tree: 'flat',
    same: ['tsfind flat -x true', 'fd -u . flat -x true', 'tsfind flat --engine portable -x true'],
  },
  delete: {
    tree: 'small',
    // Before each run it makes a real copy, and lets the disk catch up.
    prepare: "sh -c 'rm -rf doomed; cp -a small doomed; sync'",
    same: [DELETE.ours, DELETE.find],
    roundsTimes: 1 / 9,
    ratios: [ratio('`--delete` / `find -delete`', DELETE.ours, DELETE.find, 1)],
  },
  sources: duplicatesIn('sources', 'source files'),
  photos: duplicatesIn('photos', 'files of 3 MB'),
  million: { tree: 'million', same: ['tsfind million -r --duplicates'], roundsTimes: 1 / 9 },
  mime: {
    tree: 'small',
    same: [MIME.ours],
    beside: [MIME.file],
    roundsTimes: 1 / 3,
    ratios: [ratio('`--mime` / `file --mime-type`', MIME.ours, MIME.file, 0.5)],
  },
  summary: {
    tree: 'large',
    same: [SUMMARY.ours],
    beside: [SUMMARY.du],
    ratios: [ratio('`--summary dir` / du', SUMMARY.ours, SUMMARY.du, 1)],
  },
  wide: {
    tree: 'wide',
    same: [
      'tsfind wide',
      'tsfind wide --unsorted',
      ...peers('wide'),
      'find wide -mindepth 1 | LC_ALL=C sort',
    ],
    beside: ['floor wide'],
    ratios: [ratio('sorted / bfs unsorted', 'tsfind wide', 'bfs wide -mindepth 1', 1.6)],
  },
  deep: {
    tree: 'deep',
    same: ['tsfind deep -r -n none', 'bfs deep -name none', 'find deep -name none'],
    beside: ["tsfind deep -r -p '**/*.c'", EMPTY_NODE],
    ratios: [
      ratio('`--name` / bfs', 'tsfind deep -r -n none', 'bfs deep -name none', 1),
      ratio('`--path` / `--name`', "tsfind deep -r -p '**/*.c'", 'tsfind deep -r -n none'),
    ],
  },
  scale: {
    tree: 'huge',
    same: ['tsfind huge -r', 'bfs huge -mindepth 1'],
    beside: ['tsfind large -r'],
  },
  cold: { tree: 'small', mount: onColdImage, same: ['tsfind cold -r', ...peers('cold')] },
  slow: {
    tree: 'bushy',
    mount: onSlowFileSystem,
    same: ['tsfind slow -r', 'tsfind slow -r --engine portable', ...peers('slow')],
    roundsTimes: 1 / 3,
  },
  shards: {
    tree: 'bushy',
    mount: onSlowFileSystem,
    same: Object.values(SHARDS),
    roundsTimes: 1 / 9,
    ratios: [2, 4, 8].map((count) =>
      ratio(`${count} shards / one`, SHARDS[count], SHARDS[1], count === 8 ? 0.2 : undefined),
    ),
  },
};
