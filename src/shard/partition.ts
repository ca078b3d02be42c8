// Divides a search into shards, by a hash of each path below the root.
//
// Every shard reads the top levels of the tree, down to `shard.depth`. Each entry in those levels
// belongs to one shard, which lists the entry and reports its errors. A directory at `shard.depth`
// belongs to one shard together with all its contents, so deeper entries need no check.
import { basename, dirname } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Step } from '../model/step-interface';
import { NO_STOPS, STOP_EVERYWHERE } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';

export interface Shard {
  /** The shard's number, from 1 to `count`. */
  readonly number: number;
  readonly count: number;
  /** Each directory at this depth is assigned to one shard, together with all its contents. */
  readonly depth: number;
}

/**
 * Returns the number of the shard that owns a path. The path is relative to the root, with `/` as
 * its separator. The hash is 32-bit FNV-1a, with the finalizer of MurmurHash3 to spread similar
 * names. Shards of different releases may run side by side, so the hash must never change.
 */
function shardOf(path: ByteString, count: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < path.length; at++) hash = Math.imul(hash ^ path.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (((hash ^ (hash >>> 16)) >>> 0) % count) + 1;
}

/** Returns an entry's path relative to its root, or an empty string for the root itself. */
function pathBelowRoot(parent: Directory | undefined, name: ByteString): ByteString {
  if (!parent?.parent) return '';
  let path = name;
  for (let up = parent; up.depth > 1; up = up.parent as Directory) path = `${up.name}/${path}`;
  return path;
}

/** Provides the two filtering steps that restrict a search to one shard. */
export class Partition {
  private realRoots: Set<ByteString | undefined> | undefined = undefined;

  constructor(
    private readonly shard: Shard,
    private readonly roots: ResolvedRoots,
  ) {}

  /** Whether this shard should report an error in opening or reading the given directory. */
  readonly owns = ({ parent, name, depth }: Directory): boolean =>
    depth > this.shard.depth ||
    shardOf(pathBelowRoot(parent, name), this.shard.count) === this.shard.number;

  /**
   * The search's first filtering step. At the depth where subtrees are assigned to shards, it
   * excludes the entries of other shards.
   */
  readonly entering: Step = {
    label: 'keep to the subtrees of this shard',
    why: (block, index) => this.why(block, index),
    stops: ({ depth }) => (depth <= this.shard.depth ? STOP_EVERYWHERE : NO_STOPS),
    run: (state) =>
      state.block.firstDepth === this.shard.depth
        ? state.keep((index) => this.ownsEntry(state.block, index))
        : undefined,
  };

  /**
   * The search's last filtering step. It drops the results and errors that belong to other shards.
   * Entries deeper than `shard.depth` need no check, because a whole subtree belongs to one shard.
   */
  readonly listing: Step = {
    label: 'keep to the entries of this shard',
    why: (block, index) => this.why(block, index),
    run: (state) => {
      const { block, kept, matches = kept, errors } = state;
      if (block.firstDepth > this.shard.depth) return undefined;
      state.matches = matches.filter((index) => this.ownsEntry(block, index));
      for (const index of errors?.keys() ?? [])
        if (!this.ownsEntry(block, index)) errors?.delete(index);
      if (!this.owns(block.top)) state.blockErrors = undefined;
      return undefined;
    },
  };

  private shardOfEntry(block: Block, index: number): number {
    const { count, depth } = this.shard;
    if (block.depth(index) > 0)
      return shardOf(pathBelowRoot(block.parent(index), block.rawName(index)), count);
    // With the roots `a` and `a/b`, the search reaches `a/b` twice. Both visits must go to the same
    // shard, so that `a/b` is listed only once.
    const names = this.namesBelowOtherRoot(block, index);
    if (names) return shardOf(names.slice(0, depth).join('/'), count);
    return shardOf(block.type(index) === TypeCode.dir ? '' : block.rawName(index), count);
  }

  /**
   * If the entry is a search root that lies inside another root, returns its path from the nearest
   * such root, as a list of names. Otherwise returns undefined.
   */
  private namesBelowOtherRoot(block: Block, index: number): ByteString[] | undefined {
    const { roots } = this;
    if (!roots.printed || roots.printed.length < 2) return undefined;
    this.realRoots ??= new Set(roots.printed.map((root) => roots.realPath(root)));
    const names: ByteString[] = [];
    let path = roots.realEntry(block.parent(index), block.rawName(index));
    while (path && dirname(path) !== path) {
      names.unshift(basename(path));
      path = dirname(path);
      if (this.realRoots.has(path)) return names;
    }
    return undefined;
  }

  private ownsEntry(block: Block, index: number): boolean {
    return this.shardOfEntry(block, index) === this.shard.number;
  }

  private why(block: Block, index: number): string {
    return `belongs to shard ${this.shardOfEntry(block, index)}/${this.shard.count} (--shard)`;
  }
}
