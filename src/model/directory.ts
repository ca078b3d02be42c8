import { sep } from 'node:path';
import { DASH_GUARD, locateForFs } from '../system/paths';
import { type ByteString, fromByteString, toByteString } from '../system/text';

/**
 * A directory's device and inode. A double cannot hold 64 bits, so the inode is split into two
 * signed halves.
 */
export interface Identity {
  readonly device: number;
  readonly inodeHigh: number;
  readonly inodeLow: number;
}

export function identityOf({ dev, ino }: { dev: bigint; ino: bigint }): Identity {
  return {
    device: Number(dev),
    inodeHigh: Number(BigInt.asIntN(32, ino >> 32n)),
    inodeLow: Number(BigInt.asIntN(32, ino)),
  };
}

export function sameIdentity(a: Identity, b: Identity): boolean {
  return a.inodeLow === b.inodeLow && a.inodeHigh === b.inodeHigh && a.device === b.device;
}

export function identityKey({ device, inodeHigh, inodeLow }: Identity): string {
  return `${device}:${inodeHigh}:${inodeLow}`;
}

/**
 * A directory's place in the walk. Each object stores only its parent and one segment of the path,
 * so a deep tree costs memory in proportion to its depth, not to the square of its depth. Even a
 * search root has a parent, called an *anchor*, at depth 0. For the root `a/b/c`, the anchor stands
 * for `a/b/`. A root can therefore be processed like any other directory entry.
 */
export class Directory {
  identity: Identity | undefined = undefined;
  /** The loop detector (an `Ancestors` object) that last recorded this directory. */
  recordedBy: object | undefined = undefined;
  /** Whether the scanner reached this directory by following a symbolic link to it. */
  isFollowed = false;
  /** The depth of the entries in this directory. */
  readonly depth: number;
  /** The length of `prefix` in bytes. */
  readonly prefixLength: number;
  private prefixText: string | undefined = undefined;
  private prefixIsAscii = false;
  private belowRootText: string | undefined = undefined;

  constructor(
    readonly parent: Directory | undefined,
    readonly name: ByteString,
    /**
     * The text that this directory appends to its parent's path: usually a name and a separator.
     */
    readonly segment: ByteString,
    /** The directory that relative paths start from. Empty for the working directory. */
    readonly base: ByteString = parent?.base ?? '',
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.prefixLength = (parent?.prefixLength ?? 0) + segment.length;
  }

  child(name: ByteString): Directory {
    return new Directory(this, name, this.dashGuard(name) + name + sep);
  }

  /** The printed path of the entry with this name, as decoded text. */
  pathOf(name: string): string {
    return this.prefix + this.dashGuard(name) + name;
  }

  /** Converts a printed path into one that node:fs can open. */
  locate(path: string): Buffer {
    return locateForFs(this.base, toByteString(path));
  }

  get path(): string {
    const name = fromByteString(this.name);
    return this.parent ? this.parent.pathOf(name) : name;
  }

  /** The path that is printed before the names of this directory's entries, as decoded text. */
  get prefix(): string {
    return this.prefixText ?? this.computePrefixes().prefix;
  }

  get isAscii(): boolean {
    return this.prefixText === undefined
      ? this.computePrefixes().prefixIsAscii
      : this.prefixIsAscii;
  }

  /**
   * This directory's path relative to the search root, ending with `/`. The separator is `/` on
   * every system. Empty for the root itself.
   */
  get prefixBelowRoot(): string {
    return this.belowRootText ?? this.computePrefixes().prefixBelowRoot;
  }

  private dashGuard(name: string): string {
    return this.prefixLength === 0 && name.startsWith('-') ? DASH_GUARD : '';
  }

  // Computes the path prefixes of this directory and its ancestors. Uses a loop, because a tree can
  // be deeper than the call stack.
  private computePrefixes(): this {
    const pending: Directory[] = [];
    for (let up: Directory | undefined = this; up && up.prefixText === undefined; up = up.parent) {
      pending.push(up);
    }
    for (const directory of pending.reverse()) {
      const { parent } = directory;
      const segment = fromByteString(directory.segment);
      directory.prefixText = (parent?.prefixText ?? '') + segment;
      directory.prefixIsAscii = segment === directory.segment && (parent?.prefixIsAscii ?? true);
      directory.belowRootText =
        directory.depth > 1 ? `${parent?.belowRootText}${fromByteString(directory.name)}/` : '';
    }
    return this;
  }
}
