// Mounts, most of which last for the current test. Where one cannot be made, the test is skipped and says why.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { afterAll } from 'vitest';
import { mountOddFs } from './odd-fs.mjs';
import { populate, sharedTree, tree } from './tree';

const mount = (mountPoint, script) =>
  execFileSync('sh', ['-ec', script, mountPoint], { stdio: 'pipe' });
const unmount = (mountPoint) => execFileSync('umount', ['--lazy', mountPoint]);

function orSkip(context, what, attempt) {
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
