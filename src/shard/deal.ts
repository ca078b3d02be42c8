// Divides a search into shards, by the paths below the root.
//
// Every shard reads the directories above the level that is dealt out. Each entry in them belongs to
// one shard, which lists it and reports its errors. A directory at that level belongs to one shard
// with all that it holds, so below it nothing is decided, and the reader descends by itself.
import { basename, dirname } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Step } from '../model/step-interface';
import { NO_STOPS, STOP_EVERYWHERE } from '../model/stops';
import type { ResolvedRoots } from '../read/resolved-roots';
import type { ByteString } from '../system/text';

export interface Shard {
  /** From 1. */
  readonly number: number;
  readonly count: number;
  /** The level that is dealt out. */
  readonly depth: number;
}

/**
 * The shard of a path below the root, with `/` between its names. It is 32-bit FNV-1a, with the last
 * mixing of MurmurHash3 to spread similar names. Shards of different releases may run side by side, so
 * this must never change.
 */
function shardOf(path: ByteString, count: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < path.length; at++) hash = Math.imul(hash ^ path.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (((hash ^ (hash >>> 16)) >>> 0) % count) + 1;
}

/** Empty for a root. */
function pathBelowRoot(parent: Directory | undefined, name: ByteString): ByteString {
  if (!parent?.parent) return '';
  let path = name;
  for (let up = parent; up.depth > 1; up = up.parent as Directory) path = `${up.name}/${path}`;
  return path;
}

export class Deal {
  private realRoots: Set<ByteString | undefined> | undefined = undefined;

  constructor(
    private readonly shard: Shard,
    private readonly roots: ResolvedRoots,
  ) {}

  /** Whether errors about this directory itself are this shard's to report. */
  readonly owns = ({ parent, name, depth }: Directory): boolean =>
    depth > this.shard.depth ||
    shardOf(pathBelowRoot(parent, name), this.shard.count) === this.shard.number;

  /** The first step: at the level that is dealt out, it excludes the entries of other shards. */
  readonly entering: Step = {
    label: 'keep to the subtrees of this shard',
    why: (block, index) => this.why(block, index),
    stops: ({ depth }) => (depth <= this.shard.depth ? STOP_EVERYWHERE : NO_STOPS),
    run: (state) =>
      state.block.firstDepth === this.shard.depth
        ? state.keep((index) => this.ownsEntry(state.block, index))
        : undefined,
  };

  /** The last step: above that level, it drops the results and errors of other shards. */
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
    // One shard must meet both occurrences of a root that lies in another, to list it only once.
    const names = this.namesBelowOtherRoot(block, index);
    if (names) return shardOf(names.slice(0, depth).join('/'), count);
    return shardOf(block.type(index) === TypeCode.dir ? '' : block.rawName(index), count);
  }

  /** The names that lead to a root from the nearest root above it. Undefined if there is none. */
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
