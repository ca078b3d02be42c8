// What is timed. Every line of `same` must print the same set of paths; `beside` lines do other work
// and are timed for scale. A job's `ratios` go into the summary, beside their targets. Its `prepare`
// runs before each line. Output is discarded, unless the job's `output` is 'pipe'.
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

function filtering(ours, finds, fds, beside = ['baseline large']) {
  const same = [
    `tsfind large -r ${ours}`,
    `bfs large ${finds}`,
    `fd -u ${fds} large`,
    `find large ${finds}`,
  ];
  return { tree: 'large', same, beside };
}

const EMPTY_NODE = 'node /dev/null';
const SMALL = {
  list: 'tsfind small -r',
  fast: 'tsfind-fast small -r',
  bfs: 'bfs small -mindepth 1',
};
const SMALL_EXT = ['tsfind small -r --ext .c --ext .h', "bfs small -iname '?*.c' -o -iname '?*.h'"];
const SMALL_NAME = ["tsfind small -r --name '*test*'", "bfs small -iname '*test*'"];
const SMALL_EXCLUDING = "tsfind small -r --no-hidden -E node_modules -E '*.o'";
const COLOUR = { ours: '--color always', fd: 'fd -u --color always . small' };
const PRUNE = { ours: '-n node_modules --prune', bfs: 'bfs small -name node_modules -prune' };
const BY_DEPTH = 'tsfind large -r --sort depth';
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

/** A line for each form that users install. */
function forms(words) {
  return ['tsfind', 'tsfind-pkg', 'tsfind-fast'].map((form) => `${form} ${words}`);
}

function ratiosOfForms(words, peerName, peer, targets = []) {
  return ['package', 'Node binary', 'fast binary'].map((name, at) =>
    ratio(`${name} / ${peerName}`, forms(words)[at], peer, targets[at]),
  );
}

/** Another mode of the fast binary, beside its plain listing or a peer's. */
function modeRatio(words, peerName, peer, target) {
  return ratio(
    `fast binary, \`${words}\` / ${peerName}`,
    `tsfind-fast small -r ${words}`,
    peer,
    target,
  );
}

function duplicatesIn(tree, target) {
  const [ours, , fast] = forms(`${tree} -r --duplicates`);
  const [jdupes, fclones] = [`jdupes -rq ${tree}`, `fclones group -f fdupes -A -. ${tree}`];
  const toFaster = (line) => (time) => time(line) / Math.min(time(jdupes), time(fclones));
  return {
    tree,
    same: [ours, fast, jdupes],
    // It prints absolute paths.
    beside: [fclones],
    roundsTimes: 1 / 2,
    ratios: [
      { label: 'package / the faster of jdupes and fclones', of: toFaster(ours) },
      { label: 'fast binary / the faster of jdupes and fclones', of: toFaster(fast), target },
    ],
  };
}

function wholesIn(tree, roundsTimes) {
  const ours = `tsfind-fast ${tree} --whole -l --sort size`;
  const others = [`du -d 1 ${tree}`, `dust -P -d 1 ${tree}`, `gdu -np ${tree}`];
  const of = (time) => time(ours) / Math.min(...others.map(time));
  const label = 'fast binary, `--whole -l --sort size` / the fastest of du, dust and gdu';
  return { tree, same: [ours], beside: others, roundsTimes, ratios: [{ label, of, target: 0.8 }] };
}

export const JOBS = {
  small: {
    tree: 'small',
    same: [...forms('small -r'), ...peers('small')],
    beside: [EMPTY_NODE, 'baseline small'],
    roundsTimes: 3,
    ratios: [
      ...ratiosOfForms('small -r', 'find', 'find small -mindepth 1', [0.65]),
      ...ratiosOfForms('small -r', 'fd', 'fd -u . small'),
      ...ratiosOfForms('small -r', 'bfs', SMALL.bfs, [undefined, undefined, 0.95]),
    ],
  },
  tiny: {
    tree: 'tiny',
    same: [...forms('tiny'), 'fd -u . tiny'],
    beside: [EMPTY_NODE],
    roundsTimes: 10,
    ratios: [
      ratio('package / empty Node', 'tsfind tiny', EMPTY_NODE, 1.35),
      ...ratiosOfForms('tiny', 'fd', 'fd -u . tiny', [undefined, undefined, 2]),
    ],
  },
  modes: {
    tree: 'small',
    same: ['', ' --children-first', ' --sort natural'].map((words) => SMALL.fast + words),
    beside: [`${SMALL.fast} ${COLOUR.ours}`, COLOUR.fd, `${SMALL.fast} ${PRUNE.ours}`, PRUNE.bfs],
    roundsTimes: 2,
    ratios: [
      modeRatio(COLOUR.ours, 'fd in colour', COLOUR.fd, 0.7),
      modeRatio(PRUNE.ours, 'bfs', PRUNE.bfs, 1.1),
      modeRatio('--children-first', 'its plain listing', SMALL.fast, 1.3),
      modeRatio('--sort natural', 'its plain listing', SMALL.fast, 1.6),
    ],
  },
  filters: {
    tree: 'small',
    same: [SMALL.list, 'readdir-build small -r', SMALL.bfs],
    beside: [...SMALL_EXT, ...SMALL_NAME, SMALL_EXCLUDING],
    roundsTimes: 2,
    ratios: [
      ratio('`--ext` / bfs', ...SMALL_EXT),
      ratio('`--name` / bfs', ...SMALL_NAME),
      ratio('three exclusions / the plain listing', SMALL_EXCLUDING, SMALL.list),
      ratio('`readdir` build / the plain listing', 'readdir-build small -r', SMALL.list),
    ],
  },
  repository: {
    tree: 'repository',
    same: [
      'tsfind repository -rGf',
      'tsfind-fast repository -rGf',
      'fd -H -E .git -t f . repository',
    ],
    beside: [...forms('repository -rG'), 'fd -H . repository'],
    roundsTimes: 2,
    ratios: ratiosOfForms('repository -rG', 'fd', 'fd -H . repository', [
      undefined,
      undefined,
      0.5,
    ]),
  },
  large: {
    tree: 'large',
    same: [...forms('large -r'), ...peers('large')],
    beside: ['baseline large'],
    ratios: ratiosOfForms('large -r', 'bfs', 'bfs large -mindepth 1', [0.85, 0.85, 0.85]),
  },
  piped: {
    tree: ['small', 'large'],
    output: 'pipe',
    same: [...forms('small -r'), ...peers('small')],
    beside: [...forms('large -r'), 'bfs large -mindepth 1'],
    ratios: [
      ...ratiosOfForms('small -r', 'bfs, on `small`', SMALL.bfs),
      ...ratiosOfForms('large -r', 'bfs, on `large`', 'bfs large -mindepth 1'),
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
    ...filtering('--size +100k', '-type f -size +99999c', '-t f -S +100k .', [
      'baseline large stat',
    ]),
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
      'baseline repositories',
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
  wholes: wholesIn('small', 1),
  'large-wholes': wholesIn('large', 1 / 2),
  'whole-delete': {
    tree: 'small',
    prepare: "sh -c 'rm -rf doomed; mkdir doomed; cp -a small doomed; sync'",
    same: ['tsfind doomed -n small --whole --delete', 'rm -rf doomed/small'],
    roundsTimes: 1 / 9,
    ratios: [
      ratio(
        '`--whole --delete` / `rm -rf`',
        'tsfind doomed -n small --whole --delete',
        'rm -rf doomed/small',
        1,
      ),
    ],
  },
  depth: {
    tree: 'large',
    same: ['tsfind large -r', BY_DEPTH],
    beside: ['tsfind large -r | head -1', `${BY_DEPTH} | head -1`],
    roundsTimes: 1 / 2,
    ratios: [
      ratio(
        '`--sort depth`, first line / that of the plain listing',
        `${BY_DEPTH} | head -1`,
        'tsfind large -r | head -1',
        2,
      ),
      ratio('`--sort depth` / the plain listing', BY_DEPTH, 'tsfind large -r'),
    ],
  },
  sources: duplicatesIn('sources', 0.9),
  photos: duplicatesIn('photos'),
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
    beside: ['baseline wide'],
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
