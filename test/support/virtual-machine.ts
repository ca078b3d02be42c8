// Runs the command on Debian's kernel under QEMU, for file systems that the host's kernel may lack.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { PROJECT } from './command';
import { populate, withTree } from './tree';

/** scripts/install-debian-packages unpacks it here. */
const KERNEL = '/var/cache/tsfind-tests/kernel';
const QEMU = 'qemu-system-x86_64';
// Only root has the mkfs programs and modprobe on its PATH.
const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
export const MACHINE_TIMEOUT = 600_000;

const shell = (cwd, script, ...words) =>
  execFileSync('sh', ['-ec', script, 'sh', ...words], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
const locate = (program) =>
  env.PATH.split(':')
    .map((folder) => `${folder}/${program}`)
    .find(existsSync);

function skipUnlessBootable(context, programs) {
  if (process.arch !== 'x64') context.skip('the virtual machine needs a Node for x64');
  const missing = existsSync(`${KERNEL}/vmlinuz`) ? programs.find((name) => !locate(name)) : KERNEL;
  if (missing)
    context.skip(
      `${missing} is not installed; scripts/install-debian-packages lists what the tests use`,
    );
}

/** The files of the modules, each after those that it needs. */
function moduleFiles(modules) {
  const [version] = readdirSync(`${KERNEL}/lib/modules`);
  const words = ['-d', KERNEL, '-S', version, ...modules];
  const listing = shell('/', 'modprobe -C /dev/null --show-depends -a "$@"', ...words);
  return [...new Set(listing.match(/(?<=^insmod )\S+/gm))];
}

// The script writes to the second serial port, apart from the kernel's messages on the first.
const init = (modules) => `#!/bin/busybox sh
/bin/busybox --install -s /bin
ln -s /bin/env /usr/bin/env
ln -s /tsfind/bin/tsfind.js /bin/tsfind
export PATH=/bin
mount -t proc none /proc
mount -t devtmpfs none /dev
mount -t tmpfs none /tmp
for module in ${modules.join(' ')}; do insmod $module; done
stty -F /dev/ttyS1 raw
cd /tmp
sh /script </dev/null 2>&1 | cat >/dev/ttyS1
echo 'the script has ended'
poweroff -f
`;

function makeInitramfs(top, script, moduleNames, programNames) {
  const root = `${top}/root`;
  const modules = moduleFiles(moduleNames);
  const busybox = locate('busybox');
  const programs = programNames.map(locate);
  // ldd fails on a static program.
  const needed = shell('/', 'ldd "$@" || true', process.execPath, busybox, ...programs);
  const libraries = new Set(needed.match(/\/\S+(?= \()/g));
  const copy = (from, to = from) => cpSync(from, root + to, { recursive: true, dereference: true });

  populate(root, [
    'dev/',
    'proc/',
    'tmp/',
    'usr/bin/',
    ['init', init(modules)],
    ['script', script],
  ]);
  copy(busybox, '/bin/busybox');
  for (const [n, name] of programNames.entries()) copy(programs[n], `/host/${name}`);
  // Node keeps its path, since it may look for its libraries from there.
  for (const file of [process.execPath, ...libraries, ...modules]) copy(file);
  if (!existsSync(`${root}/bin/node`)) populate(root, [`bin/node -> ${process.execPath}`]);
  for (const part of ['bin', 'dist', 'package.json']) copy(PROJECT + part, `/tsfind/${part}`);
  shell(root, 'chmod +x init; find . | cpio -o -H newc -R 0:0 >../initramfs');
}

/**
 * Boots once, and returns what a script for busybox's sh printed on both streams. It runs as root in
 * an empty tmpfs, and `tsfind` is the command.
 *
 * Each of `disks` is a command such as `mkfs.exfat`. They make /dev/vda, /dev/vdb and so on.
 * Each of `shares` is a security model of QEMU. They make empty 9p shares, tagged share0, share1 and so on.
 * `modules` are loaded first. The host's `programs` are copied to /host.
 */
export function runInVirtualMachine(
  context,
  script,
  { disks = [], modules = [], shares = [], programs = [] } = {},
) {
  const formatters = disks.map((mkfs) => mkfs.split(' ')[0]);
  skipUnlessBootable(context, [QEMU, 'busybox', 'cpio', 'modprobe', ...formatters, ...programs]);

  return withTree(
    shares.map((_, n) => `share${n}/`),
    async (top) => {
      makeInitramfs(top, script, ['virtio_pci', 'virtio_blk', ...modules], programs);
      for (const [n, mkfs] of disks.entries())
        shell(top, `truncate -s 64M disk${n}; ${mkfs} disk${n}`);
      const words = [
        // Not KVM: inside another virtual machine it may open and then hang, so QEMU never falls back.
        ...'-accel tcg -smp 2 -m 1G -nodefaults -nic none -display none'.split(' '),
        ...['-kernel', `${KERNEL}/vmlinuz`, '-initrd', 'initramfs'],
        ...['-append', 'console=ttyS0 quiet panic=-1', '-no-reboot'],
        ...['-serial', 'stdio', '-serial', 'file:output'],
        ...disks.flatMap((_, n) => ['-drive', `file=disk${n},format=raw,if=virtio`]),
        ...shares.flatMap((model, n) => [
          '-virtfs',
          `local,path=share${n},mount_tag=share${n},security_model=${model}`,
        ]),
      ];
      const options = { cwd: top, env, timeout: MACHINE_TIMEOUT };
      const { stdout, stderr } = await promisify(execFile)(QEMU, words, options);
      if (!stdout.includes('the script has ended'))
        throw new Error(`the virtual machine stopped early or timed out:\n${stderr}${stdout}`);
      return readFileSync(`${top}/output`, 'utf8');
    },
  );
}
