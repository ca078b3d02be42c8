// Searches on file systems that the host's kernel may lack, with GNU find as the judge.
import { expect, test } from 'vitest';
import { ENGINES } from '../support/command';
import { MACHINE_TIMEOUT, runInVirtualMachine } from '../support/virtual-machine';

const MACHINE = {
  disks: ['mkfs.vfat', 'mkfs.exfat', 'mkfs.ext4 -q -O casefold'],
  // Under mapped-file the host stores a link as a regular file, so only a stat gives the type.
  shares: ['none', 'mapped-file'],
  modules: `vfat exfat nls_ascii nls_cp437 nls_utf8 crc32c_generic ext4 9p 9pnet_virtio`.split(' '),
  programs: ['find', 'chattr'],
};
const ALL = ['vfat', 'exfat', 'ext4/folded', '9p', '9p-mapped'];
const WITH_LINKS = ALL.slice(2);

const SET_UP = `
set -e
mkdir vfat exfat ext4 9p 9p-mapped
mount -t vfat -o utf8 /dev/vda vfat
mount -t exfat /dev/vdb exfat
mount -t ext4 /dev/vdc ext4
mkdir ext4/folded
/host/chattr +F ext4/folded
mount -t 9p -o trans=virtio,version=9p2000.L share0 9p
mount -t 9p -o trans=virtio,version=9p2000.L,msize=8192 share1 9p-mapped

for top in ${ALL.join(' ')}; do (
  cd $top
  mkdir -p Photos/2024/Été Photos/empty .hidden wide
  echo a >Photos/UPPER.JPG
  echo bb >'Photos/2024/Mixed Case.jpg'
  head -c 5000 /dev/zero >Photos/2024/Été/ÿ日本.jpg
  touch .hidden/empty.txt README
  touch -d '2001-02-03 04:05:06' Photos/UPPER.JPG README
  # These names fill several blocks, and several messages of 9p.
  touch $(seq 100 159 | sed 's/.*/wide\\/&-${'n'.repeat(180)}/')
) done
for top in ${WITH_LINKS.join(' ')}; do (
  cd $top
  ln -s Photos/2024 to-directory
  ln -s README to-file
  ln -s nowhere broken
  ln Photos/UPPER.JPG second-name
  chmod 600 .hidden/empty.txt
) done
mkfifo ext4/folded/pipe
set +e
`;

/** Each has our words, find's words, the roots, and a path that every root must give. */
const SEARCHES = [
  ['-r', '', ALL, 'Photos/2024/Été/ÿ日本.jpg'],
  [
    "-r --format '{} {size} {inode} {links}' -f",
    "-type f -printf '%p %s %i %n\\n'",
    ALL,
    'Photos/UPPER.JPG 2 ',
  ],
  ['-rU -t dir --or -t link --or -t pipe', '-type d,l,p', ALL, 'Photos/empty'],
  [
    '-r -S +3 --or --older 2010-01-01 --or --perm 600',
    '\\( -type f -size +2c -o ! -newermt 2010-01-01 -o -perm 600 \\)',
    ALL,
    'README',
  ],
  ['-r --empty -E wide', '-name wide -prune -o -empty -print', ALL, 'Photos/empty'],
  [
    "-r -n '*.JPG' --or -p photos/2024",
    "\\( -name '*.JPG' -o -ipath '*/photos/2024' \\)",
    ALL,
    'Photos/2024',
  ],
  [
    '-rL --one-file-system -e jpg --or --broken',
    "-follow \\( -iname '*.jpg' -o -type l \\)",
    WITH_LINKS,
    'to-directory/Mixed Case.jpg',
  ],
  // A root in another letter case is printed as typed.
  ['-r', '', ['vfat/PHOTOS', 'exfat/photos', 'ext4/folded/pHOTOS'], 'UPPER.JPG'],
];

// Node starts slowly under emulation, so each search takes all of its roots at once.
const SCRIPT = SEARCHES.flatMap(([ours, finds, roots]) => [
  `/host/find ${roots.join(' ')} -mindepth 1 ${finds}`,
  ...ENGINES.map((engine) => `tsfind ${roots.join(' ')} --engine ${engine} ${ours}`),
])
  .map((command) => `${command}; echo "== $?"\n`)
  .join('');

let output: Promise<string> | undefined;

/** The sorted lines and the status of each command of a search: first find, then each engine. */
async function resultsOf(context, search) {
  output ??= runInVirtualMachine(context, SET_UP + SCRIPT, MACHINE);
  const pieces = (await output).split(/^== (\d+)\n/m);
  expect(pieces.length, await output).toBeGreaterThan(1);
  return ['find', ...ENGINES].map((_, n, commands) => {
    const at = 2 * (search * commands.length + n);
    return { lines: pieces[at].split('\n').slice(0, -1).sort(), status: Number(pieces[at + 1]) };
  });
}

test.for(SEARCHES.map(([words, , roots, sample], search) => ({ words, roots, sample, search })))(
  '$words equals find in $roots',
  { timeout: MACHINE_TIMEOUT + 60_000 },
  async ({ roots, sample, search }, context) => {
    const [judge, ...engines] = await resultsOf(context, search);
    expect(judge.status).toBe(0);
    for (const root of roots) expect(judge.lines.join('\n')).toContain(`${root}/${sample}`);
    expect(engines).toEqual(ENGINES.map(() => judge));
  },
);
