// What is timed. Every line of `same` must print the same set of paths; `beside` lines do other work
// and are timed for scale. Ratios are those of a job's first line to each of the others.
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

export const JOBS = {
  list: {
    tree: 'large',
    same: listings('large'),
    beside: ['tsfind large -r | head -1', 'floor large'],
  },
  ext: filtering('-f --ext .c', "-type f -iname '?*.c'", '-t f -e c .'),
  name: filtering("--name '*test*'", "-iname '*test*'", "-g '*test*'"),
  regex: filtering(
    "--regex '^[a-z]+_[0-9]+'",
    "-regextype posix-extended -iregex '.*/[a-z]+_[0-9]+[^/]*'",
    "'^[a-z]+_[0-9]+'",
  ),
  size: filtering('--size +100k', '-type f -size +99999c', '-t f -S +100k .', [
    'tsfind large -r --sort size --reverse --limit 10',
    'floor large stat',
  ]),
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
    beside: ['floor large'],
  },
  exec: {
    tree: 'flat',
    same: ['tsfind flat -x true', 'fd -u . flat -x true', 'tsfind flat --engine portable -x true'],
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
  },
  deep: {
    tree: 'deep',
    same: ['tsfind deep -r -n none', 'bfs deep -name none', 'find deep -name none'],
    beside: ['node /dev/null'],
  },
  small: {
    tree: 'small',
    same: ['tsfind small -r', ...peers('small')],
    beside: ['node /dev/null', 'floor small'],
    roundsTimes: 3,
  },
  tiny: { tree: 'tiny', same: ['tsfind tiny'], beside: ['node /dev/null'], roundsTimes: 10 },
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
};
