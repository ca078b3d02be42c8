// Adds up the sizes of directories' contents. A file with several hard links counts only once in
// any directory's total.
import { sep } from 'node:path';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { ALL_TYPES, TypeCode, type TypeSet } from '../model/entry';
import type { ScanError } from '../model/errors';
import type { Batch } from '../model/flow';
import { Field, fieldSet, IDENTITY_FIELDS, type Metadata, sizeField } from '../model/metadata';
import type { Needs } from '../model/needs';
import type { ByteString } from '../system/text';

interface SizeNode {
  readonly parent: SizeNode | undefined;
  readonly depth: number;
  bytes: number;
  /**
   * Whether the scan that measured the sizes saw this directory. False for a directory that was
   * created after that scan.
   */
  wasListed: boolean;
  children: Map<ByteString, SizeNode> | undefined;
}

/** An inode number fits a double exactly if its high 32 bits are below this value. */
const MAX_EXACT_HIGH = 1 << 20;

function commonAncestor(first: SizeNode, second: SizeNode): SizeNode {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.depth < b.depth) b = b.parent as SizeNode;
    else a = a.parent as SizeNode;
  }
  return a;
}

export class DirectorySizes {
  /** All nodes, with each node after its parent. The first node is the common parent of all roots. */
  private readonly nodes: SizeNode[] = [
    { parent: undefined, depth: -1, bytes: 0, wasListed: false, children: undefined },
  ];
  private readonly byDirectory = new WeakMap<Directory, SizeNode>();
  /**
   * For each file with several hard links, the directory in which the latest link was found. Keyed
   * by device and then by inode.
   */
  private readonly lastSeen = new Map<number, Map<number | string, SizeNode>>();
  /** The paths that could not be read, and all their ancestors. */
  private readonly incomplete = new Set<string>();
  private readonly types: TypeSet;

  constructor(
    /**
     * The deepest level that gets its own total. A deeper directory only adds to its ancestors'
     * totals.
     */
    private readonly maxDepth: number,
    private readonly diskUsage: boolean,
  ) {
    this.types = diskUsage ? ALL_TYPES : (1 << TypeCode.file) | (1 << TypeCode.dir);
  }

  /** The metadata that entries must have before they are passed to `add`. */
  static needs(diskUsage: boolean): Needs {
    const fields = IDENTITY_FIELDS | fieldSet(Field.links, sizeField(diskUsage));
    return diskUsage ? { fields } : { fileFields: fields };
  }

  /** Adds the sizes of a batch's entries. Batches must come in tree order. */
  add(batch: Batch): void {
    const { block } = batch;
    const metadata = block.metadata as Metadata;
    let row = -1;
    let parent = this.nodes[0];
    for (const index of block.ofTypes(this.types, batch.indexes())) {
      const isDirectory = block.type(index) === TypeCode.dir;
      const isCounted = block.metadata?.has(index) && (this.diskUsage || !isDirectory);
      const bytes = isCounted ? metadata.size(index, this.diskUsage) : 0;
      if (block.parentRow(index) !== row) {
        row = block.parentRow(index);
        parent = this.nodeOf(block.directory(row));
      }
      const node = isDirectory
        ? this.childOf(parent, block.directory(row), block.rawName(index))
        : parent;
      node.bytes += bytes;
      if (isDirectory) node.wasListed = true;
      if (isDirectory || !isCounted) continue;
      const earlier = metadata.get(index, Field.links) > 1 && this.see(metadata, index, parent);
      // Another hard link to this file was counted earlier. The directories that contain both links
      // must count the file only once, so subtract its size from the deepest such directory.
      if (earlier) commonAncestor(earlier, parent).bytes -= bytes;
    }
  }

  noteFailure({ path }: ScanError): void {
    for (let end = path.length; end > 0; end = path.lastIndexOf(sep, end - 1))
      this.incomplete.add(path.slice(0, end));
  }

  /**
   * Whether everything in the directory could be read. If not, the directory's size is only a lower
   * bound.
   */
  isComplete(block: Block, index: number): boolean {
    const { incomplete } = this;
    if (!this.nodeAt(block, index).wasListed) return false;
    // A search root (depth 0) counts as incomplete if any path at all could not be read. Looking
    // the root up in `incomplete` would be unreliable, because the paths below a root do not always
    // start with the root's own path.
    return (
      incomplete.size === 0 ||
      (block.depth(index) > 0 && !incomplete.has(block.wellFormedPath(index)))
    );
  }

  /** Adds each directory's size to its ancestors. Must be called once, after the last batch. */
  finish(): void {
    for (const node of this.nodes.toReversed()) if (node.parent) node.parent.bytes += node.bytes;
  }

  /**
   * Returns the total size of the directory at `index` in `block`. The block need not come from the
   * scan that measured the sizes, as long as both scans have the same roots.
   */
  of(block: Block, index: number): number {
    return this.nodeAt(block, index).bytes;
  }

  /**
   * Records that a hard link to a file was found in the directory `node`. Returns the directory of
   * the previous link to the same file, if any.
   */
  private see(metadata: Metadata, row: number, node: SizeNode): SizeNode | undefined {
    const device = metadata.get(row, Field.device);
    const high = metadata.get(row, Field.inodeHigh) >>> 0;
    const low = metadata.get(row, Field.inodeLow) >>> 0;
    const inode = high < MAX_EXACT_HIGH ? high * 2 ** 32 + low : `${high}:${low}`;
    let byInode = this.lastSeen.get(device);
    if (!byInode) {
      byInode = new Map();
      this.lastSeen.set(device, byInode);
    }
    const earlier = byInode.get(inode);
    if (earlier !== node) byInode.set(inode, node);
    return earlier;
  }

  private nodeAt(block: Block, index: number): SizeNode {
    const directory = block.parent(index);
    return this.childOf(this.nodeOf(directory), directory, block.rawName(index));
  }

  private childOf(parent: SizeNode, directory: Directory, name: ByteString): SizeNode {
    if (parent.depth >= this.maxDepth) return parent;
    const key = directory.parent ? name : directory.segment + name;
    let child = parent.children?.get(key);
    if (!child) {
      child = { parent, depth: parent.depth + 1, bytes: 0, wasListed: false, children: undefined };
      parent.children = (parent.children ?? new Map<ByteString, SizeNode>()).set(key, child);
      this.nodes.push(child);
    }
    return child;
  }

  private nodeOf(directory: Directory): SizeNode {
    const { byDirectory } = this;
    // Use a loop and not recursion, since a tree can be deeper than the call stack.
    const unknown: Directory[] = [];
    let up = directory;
    for (; up.parent && !byDirectory.has(up); up = up.parent) unknown.push(up);
    let node = byDirectory.get(up) ?? this.nodes[0];
    for (let next = unknown.pop(); next; next = unknown.pop()) {
      node = this.childOf(node, next.parent as Directory, next.name);
      byDirectory.set(next, node);
    }
    return node;
  }
}
