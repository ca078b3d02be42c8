// Finds the descriptors that the process inherited, such as those of `3>log` and `<(...)`. As it
// starts, Node marks many of them close-on-exec, and opens its own in the gaps between them.
import { fstatSync, lstatSync, readdirSync, readlinkSync } from 'node:fs';

const FIRST_EXTRA = 3;
/** Node's own descriptors are all below this, and those that a shell makes for `<(...)` above it. */
const MAX_NODE_DESCRIPTOR = 32;

function orUndefined<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined; // It is closed, or the system has no such directory.
  }
}

function targetOf(pid: number | 'self', fd: number): string | undefined {
  return orUndefined(() => readlinkSync(`/proc/${pid}/fd/${fd}`));
}

/**
 * Node's own are anonymous inodes, and pipes of which it holds both ends. A pipe like that can be
 * inherited too, as make's job server is, but then the parent holds it as well.
 */
function inheritedOnLinux(open: readonly number[]): number[] {
  const targets = open.map((fd) => targetOf('self', fd));
  const isWritable = (fd: number): boolean => (lstatSync(`/proc/self/fd/${fd}`).mode & 0o200) !== 0;
  return open.filter((fd, at) => {
    const target = targets[at];
    if (!target?.startsWith('pipe:')) return target?.startsWith('anon_inode:') === false;
    const hasBothEnds = open.some(
      (other, otherAt) => targets[otherAt] === target && isWritable(other) !== isWritable(fd),
    );
    return !hasBothEnds || targetOf(process.ppid, fd) === target;
  });
}

/** Without /proc, a pipe among Node's own descriptors cannot be told from them. */
function isInheritedElsewhere(fd: number): boolean {
  const stats = orUndefined(() => fstatSync(fd));
  if (!stats) return false;
  const isFile = stats.isFile() || stats.isDirectory() || stats.isCharacterDevice();
  return isFile || stats.isSocket() || fd > MAX_NODE_DESCRIPTOR;
}

/** Those beyond the standard three. It must be called before the search opens any. */
export function inheritedDescriptors(): number[] {
  if (process.platform === 'win32') return [];
  const open = (orUndefined(() => readdirSync('/dev/fd')) ?? [])
    .map(Number)
    .filter((fd) => fd >= FIRST_EXTRA);
  return process.platform === 'linux' ? inheritedOnLinux(open) : open.filter(isInheritedElsewhere);
}
