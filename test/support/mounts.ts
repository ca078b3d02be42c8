// Mounts that last for the current test. Where one cannot be made, the test is skipped and says why.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { mountOddFs } from './odd-fs.mjs';
import { populate, tree } from './tree';

function mounted(context, what, mount) {
  try {
    context.onTestFinished(mount());
  } catch (error) {
    context.skip(`cannot mount ${what}: ${String(error.stderr || error.message).trim()}`);
  }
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
    execFileSync('sh', ['-ec', script, mountPoint], { stdio: 'pipe' });
    return () => void execFileSync('umount', ['--lazy', mountPoint]);
  });
}
