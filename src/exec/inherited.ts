// Finds the descriptors that the process inherited, such as those of `3>log` and `<(...)`. At
// start-up, Node marks many inherited descriptors close-on-exec, and opens its own descriptors in
// the gaps between them.
import { fstatSync, lstatSync, readdirSync, readlinkSync } from 'node:fs';

const FIRST_EXTRA = 3;
/**
 * Node's own descriptors are all below this number, and the descriptors that a shell makes for
 * `<(...)` are above it.
 */
const MAX_NODE_DESCRIPTOR = 32;

function orUndefined<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined; // The descriptor is closed, or the system has no /proc or /dev/fd.
  }
}

function targetOf(pid: number | 'self', fd: number): string | undefined {
  return orUndefined(() => readlinkSync(`/proc/${pid}/fd/${fd}`));
}

/**
 * Filters out Node's own descriptors. Those are anonymous inodes, and pipes of which this process
 * holds both ends. Both ends of a pipe can also be inherited, as with make's job server, so a pipe
 * is kept if the parent process holds it too.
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

/**
 * Guesses whether a descriptor was inherited, on systems without /proc. A pipe with a low number is
 * assumed to be Node's own.
 */
function isInheritedElsewhere(fd: number): boolean {
  const stats = orUndefined(() => fstatSync(fd));
  if (!stats) return false;
  const isFile = stats.isFile() || stats.isDirectory() || stats.isCharacterDevice();
  return isFile || stats.isSocket() || fd > MAX_NODE_DESCRIPTOR;
}

/**
 * Returns the inherited descriptors other than stdin, stdout and stderr. Must be called before the
 * search opens any descriptor.
 */
export function inheritedDescriptors(): number[] {
  if (process.platform === 'win32') return [];
  const open = (orUndefined(() => readdirSync('/dev/fd')) ?? [])
    .map(Number)
    .filter((fd) => fd >= FIRST_EXTRA);
  return process.platform === 'linux' ? inheritedOnLinux(open) : open.filter(isInheritedElsewhere);
}
