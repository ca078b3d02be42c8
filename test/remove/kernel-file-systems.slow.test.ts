// Removal on the file systems of memory cards. They ignore case, and a file gets a new inode number
// each time it leaves the kernel's cache.
import { describe, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { MACHINE_TIMEOUT, runInVirtualMachine } from '../support/virtual-machine';

const DEVICES = { exfat: '/dev/vda', vfat: '/dev/vdb' };
const MACHINE = {
  disks: ['mkfs.exfat', 'mkfs.vfat'],
  modules: ['exfat', 'vfat', 'nls_ascii', 'nls_cp437', 'nls_utf8'],
};
const REMOVE_COPIES = '-r --extra-copies --delete';

const FUNCTIONS = `
# Makes this many folders of 100 different files of one size, and copies of three of the files.
fill_card() {
  for folder in $(seq 100 $((99 + $1))); do
    mkdir -p card/DCIM/$folder
    for file in $(seq 100 199); do echo $folder$file >card/DCIM/$folder/$file.jpg; done
  done
  mkdir card/DCIM/copies
  cp -p card/DCIM/100/100.jpg card/DCIM/100/150.jpg card/DCIM/100/199.jpg card/DCIM/copies
}

dropping_caches() {
  # The kernel keeps an inode for as long as it has the file's contents in memory.
  sync
  echo 3 >/proc/sys/vm/drop_caches
  touch dropping
  while [ -e dropping ]; do echo 2 >/proc/sys/vm/drop_caches; done &
  "$@"
  status=$?
  rm dropping
  wait
  return $status
}
`;

/** A boot takes seconds, so each case adds its script here, and the first test runs them all. */
const scripts = [];
let reports: Promise<string> | undefined;

/** `card` is an empty file system of this type, and `photos` an empty directory on tmpfs. */
function addCase(engine, type, setUp, command) {
  const index = scripts.length;
  scripts.push(`
    export TSFIND_ENGINE=${engine}
    mkdir -p /tmp/${index}/card /tmp/${index}/photos
    cd /tmp/${index}
    mount -t ${type} ${DEVICES[type]} card
    ${setUp}
    ${command}
    echo "== $?"
    grep -r '' card photos
    rm -rf card/* card/.[!.]*
    umount again 2>/dev/null
    umount card
    echo '== end'
  `);

  return async (context) => {
    reports ??= runInVirtualMachine(context, FUNCTIONS + scripts.join(''), MACHINE);
    const report = (await reports).split('== end\n')[index];
    const [output, status, listing] = report.split(/^== (\d+)\n/m);
    const lines = listing.split('\n').slice(0, -1);
    const files = Object.fromEntries(lines.map((line) => line.split(':')));
    return { status: Number(status), output, files };
  };
}

/** Counts what became of the files of `fill_card`, since a list of thousands would be unreadable. */
function tally(folders, { files, ...rest }) {
  const contents = Object.values(files);
  const distinct = new Set(contents).size;
  return { lost: folders * 100 - distinct, copies: contents.length - distinct, ...rest };
}

underBothEngines('removal on a card', ({ engine }) => {
  describe.each(Object.keys(DEVICES))('%s', (type) => {
    const onCard = (title, setUp, command, check) => {
      const outcome = addCase(engine, type, setUp, command);
      test(title, async (context) => check(await outcome(context)), MACHINE_TIMEOUT + 60_000);
    };
    const folders = type === 'exfat' && engine === 'native' ? 30 : 3;

    onCard(
      'a second mount of it holds no copies, though inode numbers change',
      `fill_card ${folders}; mkdir again; mount --bind card again`,
      `dropping_caches tsfind card again ${REMOVE_COPIES}`,
      (outcome) =>
        expect(tally(folders, outcome)).toEqual({ lost: 0, copies: 0, status: 0, output: '' }),
    );

    onCard(
      'a file is removed for a copy elsewhere that has its times',
      'echo a >card/a.jpg; cp -p card/a.jpg photos/',
      `tsfind photos card ${REMOVE_COPIES}`,
      (outcome) =>
        expect(outcome).toEqual({ status: 0, output: '', files: { 'photos/a.jpg': 'a' } }),
    );

    onCard(
      'a second spelling of a directory holds no copies',
      'fill_card 3',
      `dropping_caches tsfind card/DCIM card/dcim ${REMOVE_COPIES}`,
      (outcome) => expect(tally(3, outcome)).toMatchObject({ lost: 0, copies: 0 }),
    );

    onCard(
      '--keep protects a directory by another spelling',
      'mkdir -p card/DCIM/100; echo a >card/DCIM/a.jpg; echo b >card/DCIM/100/b.jpg; echo c >card/c.jpg',
      'tsfind card -rf --keep card/dcim --delete',
      (outcome) =>
        expect(outcome).toEqual({
          status: 0,
          output: '',
          files: { 'card/DCIM/a.jpg': 'a', 'card/DCIM/100/b.jpg': 'b' },
        }),
    );

    onCard(
      '--move-to does not overwrite a name that differs only in case',
      'echo upper >photos/A.jpg; echo lower >photos/a.jpg',
      'tsfind photos -rf --move-to card/removed',
      (outcome) =>
        expect(outcome).toEqual({
          status: 1,
          output: expect.stringContaining('a.jpg'),
          files: { 'card/removed/photos/A.jpg': 'upper', 'photos/a.jpg': 'lower' },
        }),
    );
  });
});
