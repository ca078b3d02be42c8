// Reads Linux's mount table, to find the other paths at which a directory is visible. On other
// systems the table is empty.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { isShortage } from './errors';
import { ancestorsOf, isWithin, realPathOf } from './paths';
import { asBuffer, type ByteString } from './text';

/**
 * The maximum number of paths to collect for one directory. Without a limit, the search for paths
 * would never end if a directory is mounted somewhere below itself.
 */
const MAX_ALIASES = 64;

export interface Mount {
  readonly id: string;
  readonly parentId: string;
  /** The device number, which is equal for all mounts of one file system. */
  readonly device: string;
  /** The directory, within the mounted file system, that appears at the mount point. */
  readonly root: ByteString;
  readonly point: ByteString;
  readonly type: string;
  /**
   * The directories that supply this mount's files: the layers of an overlay, or the source of a
   * FUSE mount. The paths are spelled as they were when mounting.
   */
  readonly sources: readonly ByteString[];
  /**
   * For an rclone or sshfs mount such as `nas:/photos`: the server, and the mounted directory on
   * that server.
   */
  readonly remote: { readonly server: string; readonly path: ByteString } | undefined;
}

function unescaped(field: string): ByteString {
  return field.replace(/\\([0-7]{3})/g, (_, digits) =>
    String.fromCharCode(Number.parseInt(digits, 8)),
  );
}

function layersIn(options: string): ByteString[] {
  return options.split(',').flatMap((option) => {
    const list = /^(?:lower|upper|data)dir\+?=(.*)/.exec(option)?.[1];
    const layers = list === undefined ? [] : unescaped(list).split(/(?<!\\):+/);
    return layers.map((layer) => layer.replace(/\\(.)/g, '$1'));
  });
}

/** Parses a line of /proc/self/mountinfo, as described in proc_pid_mountinfo(5). */
function parseMount(line: string): Mount {
  const [own, fileSystem] = line.split(' - ');
  const [id, parentId, device, root, point] = own.split(' ').map(unescaped);
  const [type, source, options] = fileSystem.split(' ');
  let sources: ByteString[] = [];
  if (type === 'overlay') sources = layersIn(options);
  else if (/^fuse(?:\.|$)/.test(type) && source.startsWith('/')) sources = [unescaped(source)];
  const [, server, path] = /^([^/]+?):(.*)$/s.exec(unescaped(source)) ?? [];
  const isRemote = server !== undefined && /^fuse\.(?:rclone|sshfs)$/.test(type);
  const remote = isRemote
    ? { server: `${type} ${server}`, path: posix.resolve('/', `./${path}`, `.${root}`) }
    : undefined;
  return { id, parentId, device, root, point, type, sources, remote };
}

function readMounts(): Mount[] {
  try {
    return readFileSync('/proc/self/mountinfo', 'latin1').trimEnd().split('\n').map(parseMount);
  } catch (error) {
    if (isShortage((error as NodeJS.ErrnoException).code)) throw error;
    return [];
  }
}

/**
 * Replaces the prefix `from` of a path with `to`. Returns an empty list if the path is not within
 * `from`.
 */
function rebased(path: ByteString, from: ByteString, to: ByteString): ByteString[] {
  return isWithin(path, from) ? [posix.resolve(to, `./${path.slice(from.length)}`)] : [];
}

/** Translates a path in the mount `own` to the same file's path in another mount of the same server. */
function onSameServer(path: ByteString, own: Mount, { remote, point }: Mount): ByteString[] {
  if (!remote || remote.server !== own.remote?.server) return [];
  return rebased(path, own.point, own.remote.path).flatMap((each) =>
    rebased(each, remote.path, point),
  );
}

/** The system's mounts. Every path that the methods take or return is a real path. */
export class MountTable {
  private readonly mounts = readMounts();
  private readonly children = new Map<string | undefined, Mount[]>();
  private readonly cachedSources = new Map<Mount, ByteString[]>();

  constructor() {
    const ids = new Set(this.mounts.map(({ id }) => id));
    // Sort the shortest mount points first. If two mounts with the same parent both contain a path,
    // the mount with the shorter mount point hides the other.
    for (const mount of this.mounts.toSorted((a, b) => a.point.length - b.point.length)) {
      const parent =
        mount.parentId !== mount.id && ids.has(mount.parentId) ? mount.parentId : undefined;
      this.children.set(parent, [...(this.children.get(parent) ?? []), mount]);
    }
  }

  get points(): ByteString[] {
    return this.mounts.map(({ point }) => point);
  }

  mountOf(path: ByteString): Mount | undefined {
    let found: Mount | undefined;
    for (;;) {
      const inner = this.children.get(found?.id)?.find(({ point }) => isWithin(path, point));
      if (!inner) return found;
      found = inner;
    }
  }

  /**
   * Returns the real paths of the directories in `mount.sources`. Omits any that cannot be found,
   * which can happen inside a container.
   *
   * The mount table does not say what a relative source is relative to. So each ancestor of the
   * mount point is tried, nearest first, until all relative sources exist under one ancestor.
   */
  realSources(mount: Mount): ByteString[] {
    let known = this.cachedSources.get(mount);
    if (!known) {
      const real = (start: ByteString, source: ByteString): ByteString | undefined =>
        realPathOf(asBuffer(posix.resolve(start, source)));
      const relative = mount.sources.filter((source) => !source.startsWith('/'));
      const start = ancestorsOf(mount.point).find((above) =>
        relative.every((source) => real(above, source)),
      );
      const sources = mount.sources.filter(
        (source) => start !== undefined || !relative.includes(source),
      );
      known = sources.flatMap((source) => real(start ?? '/', source) ?? []);
      this.cachedSources.set(mount, known);
    }
    return known;
  }

  /**
   * Returns all paths at which this directory is mounted, starting with the given path. Some of the
   * paths may not exist.
   */
  aliasesOf(path: ByteString): ByteString[] {
    const aliases = new Set([path]);
    for (const alias of aliases) {
      if (aliases.size >= MAX_ALIASES) break;
      for (const next of this.directAliasesOf(alias)) aliases.add(next);
    }
    return [...aliases];
  }

  /**
   * Returns every path at which all or part of a directory is visible. The directory's own paths
   * (from `aliasesOf`) come first. If something is mounted below the directory, every path to that
   * mount follows.
   */
  viewsOf(path: ByteString): ByteString[] {
    const whole = this.aliasesOf(path);
    const isBelow = (other: ByteString): boolean => whole.some((alias) => isWithin(other, alias));
    const partial = this.mounts
      .map(({ point }) => this.aliasesOf(point))
      .filter((all) => all.some(isBelow));
    return [...new Set([...whole, ...partial.flat()])];
  }

  private directAliasesOf(path: ByteString): ByteString[] {
    const own = this.mountOf(path);
    if (!own) return [];
    const [inside] = rebased(path, own.point, own.root);
    const inMounts = this.mounts.flatMap((mount) => {
      const asSource = this.realSources(mount).flatMap((source) => rebased(path, source, '/'));
      const inFileSystem = [...(mount.device === own.device ? [inside] : []), ...asSource];
      return [
        ...inFileSystem.flatMap((each) => rebased(each, mount.root, mount.point)),
        ...onSameServer(path, own, mount),
      ].filter((alias) => this.mountOf(alias) === mount);
    });
    return [
      ...inMounts,
      ...this.realSources(own).flatMap((source) => rebased(inside, '/', source)),
    ];
  }
}
