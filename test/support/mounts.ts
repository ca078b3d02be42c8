// Mounts, most of which last for the current test. Where one cannot be made, the test is skipped and says why.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { afterAll } from 'vitest';
import { mountOddFs } from './odd-fs.mjs';
import { needs } from './system';
import { populate, sharedTree, tree } from './tree';

const mount = (mountPoint, script) =>
  execFileSync('sh', ['-ec', script, mountPoint], { stdio: 'pipe' });
const unmount = (mountPoint) => execFileSync('umount', ['--lazy', mountPoint]);

function orSkip(context, what, attempt) {
  needs('linux');
  try {
    return attempt();
  } catch (error) {
    context.skip(`cannot mount ${what}: ${String(error.stderr || error.message).trim()}`);
  }
}

/** `attempt` returns the function that unmounts. */
function mounted(context, what, attempt) {
  context.onTestFinished(orSkip(context, what, attempt));
}

/** A directory in which `odd` is a misbehaving view of `real`, which holds the items. */
export function oddTree(context, options, ...items) {
  const top = tree('real/');
  populate(`${top}/real`, items);
  mounted(context, 'a FUSE file system', () =>
    mountOddFs(`${top}/real`, `${top}/odd`, options.split(' ')),
  );
  return top;
}

/** Mounts a file system that never answers. Returns the function that makes it answer again. */
export function mountSilent(context, mountPoint) {
  const source = tree('silence');
  const release = () => rmSync(`${source}/silence`, { force: true });
  mounted(context, 'a FUSE file system', () => mountOddFs(source, mountPoint, ['silent']));
  context.onTestFinished(release);
  return release;
}

/** Runs a script that mounts something at "$0". */
export function mountAt(context, mountPoint, script) {
  mounted(context, mountPoint, () => {
    mount(mountPoint, script);
    return () => void unmount(mountPoint);
  });
}

/**
 * Scripts that mount a view of the directory "$1" at "$0", with real servers. The mount table gets a label
 * in place of the directory's path, as it does for a directory on another machine.
 */
const RCLONE =
  'rclone mount "$1" "$0" --devname label --daemon --config /dev/null --cache-dir "$0.cache"';
export const VIEWS = {
  bindfs: 'bindfs -o fsname=label "$1" "$0"',
  mergerfs: 'mergerfs -o fsname=label "$1" "$0"',
  sshfs: `printf '#!/bin/sh\\nexec /usr/lib/openssh/sftp-server\\n' > "$0.ssh"; chmod +x "$0.ssh"
    sshfs -o ssh_command="$0.ssh" "label:$1" "$0"`,
  rclone: RCLONE,
  'rclone without times': `${RCLONE} --no-modtime`,
  'rclone with its full cache': `${RCLONE} --vfs-cache-mode full`,
  // It then asks the server nothing about a file in its cache, as with most remote servers.
  'rclone that trusts its cache': `${RCLONE} --vfs-cache-mode full --vfs-fast-fingerprint`,
};

/** Mounts such a view, and returns the function that unmounts it. What the server needs goes beside the mount point. */
export function mountView(context, script, source, mountPoint) {
  mkdirSync(mountPoint, { recursive: true });
  // A server that goes into the background would hold on to a pipe, and the call would never return.
  const logged = `{ ${script}\n} > "$0.log" 2>&1 < /dev/null || { cat "$0.log" >&2; exit 1; }`;
  orSkip(context, mountPoint, () =>
    execFileSync('sh', ['-ec', logged, mountPoint, source], { stdio: 'pipe' }),
  );
  return () => void unmount(mountPoint);
}

export function viewAt(context, script, source, mountPoint) {
  context.onTestFinished(mountView(context, script, source, mountPoint));
}

/** A tmpfs for all the tests of a file. The first to ask for it has `fill` put a large tree there. */
export function sharedTmpfs(fill) {
  const shared = sharedTree(['tmpfs/']);
  let top = '';
  afterAll(() => void (top && unmount(top)));
  return (context) => {
    if (!top) {
      const mountPoint = `${shared.top}/tmpfs`;
      orSkip(context, mountPoint, () =>
        mount(mountPoint, 'mount -t tmpfs -o nr_inodes=2m none "$0"'),
      );
      top = mountPoint;
      fill(top);
    }
    return top;
  };
}
