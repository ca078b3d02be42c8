// What is timed. Every line of `same` must print the same set of paths; `beside` lines do other work
// and are timed for scale. Ratios are those of a job's first line to each of the others.

function listings(tree) {
  return [
    `tsfind ${tree} -r`,
    `tsfind ${tree} -r --unsorted`,
    `tsfind ${tree} -r --engine portable`,
    `bfs ${tree} -mindepth 1`,
    `bfs -s ${tree} -mindepth 1`,
    `fd -u . ${tree}`,
    `find ${tree} -mindepth 1`,
    `find ${tree} -mindepth 1 | LC_ALL=C sort`,
    `fdir ${tree}`,
  ];
}

export const JOBS = {
  list: {
    tree: 'large',
    same: listings('large'),
    beside: ['tsfind large -r | head -1', 'floor large'],
  },
  ext: {
    tree: 'large',
    same: [
      'tsfind large -rf --ext .c',
      "bfs large -type f -iname '?*.c'",
      'fd -u -t f -e c . large',
      "rg -uu --files --iglob '?*.c' large",
      "rg -uu --files --iglob '?*.c' --sort path large",
      "find large -type f -iname '?*.c'",
    ],
  },
  size: {
    tree: 'large',
    same: [
      'tsfind large -r --size +100k',
      'bfs large -type f -size +99999c',
      'fd -u -t f -S +100k . large',
      'find large -type f -size +99999c',
    ],
    beside: ['tsfind large -r --sort size --reverse --limit 10', 'floor large stat'],
  },
  planner: {
    tree: 'large',
    same: ['tsfind large -r -e rs -S +1k', "find large -type f -name '*.rs' -size +999c"],
    beside: ['tsfind large -r -e rs'],
  },
  gitignore: {
    tree: 'repositories',
    same: [
      'tsfind repositories -rGf',
      'fd -H -E .git -t f . repositories',
      "rg --files --hidden -g '!.git' repositories",
    ],
    beside: ['tsfind repositories -rG', 'fd -H . repositories', 'rg --files --hidden repositories'],
  },
  library: {
    tree: 'large',
    same: ['fdir large', 'library paths large', 'library iterate large'],
    beside: ['floor large'],
  },
  small: { tree: 'small', same: listings('small'), beside: ['node /dev/null'] },
};
