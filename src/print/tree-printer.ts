import { targetModes } from '../model/columns';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import { type ByteString, fromByteString } from '../system/text';
import type { Consumer, Output } from './output';
import type { LongColumns } from './records';
import type { Style } from './style';

interface TreeNode {
  label: string;
  /** The --long columns to print before this node. Set only if the node is a match. */
  columns?: string | undefined;
  children?: Map<ByteString, TreeNode>;
}

export const UNICODE_LINES = { fork: '├── ', lastFork: '└── ', stem: '│   ' };
export const ASCII_LINES = { fork: '|-- ', lastFork: '`-- ', stem: '|   ' };

/**
 * Draws the matches as a tree, with the directories that lead to them. A node's connector (`├──` or
 * `└──`) depends on whether a sibling follows. So each subtree directly below a root is buffered
 * until the next subtree begins.
 */
export class TreePrinter implements Consumer {
  /** An invisible node whose children are the roots, keyed by path. */
  private readonly top: TreeNode = { label: '' };
  private readonly nodes = new WeakMap<Directory, TreeNode>();
  /** Roots whose own line has been printed. */
  private readonly printedRoots = new WeakSet<TreeNode>();

  constructor(
    private readonly output: Output,
    private readonly terminator: string,
    private readonly style: Style,
    private readonly lines: typeof ASCII_LINES,
    /**
     * Whether results arrive in tree order. If so, a subtree is complete once the next subtree
     * begins.
     */
    private readonly isInTreeOrder: boolean,
    private readonly long: LongColumns | undefined,
  ) {}

  take(batch: Batch): void {
    const { block } = batch;
    for (const index of batch.indexes()) {
      const directory = block.parent(index);
      const parent = this.nodeOf(directory);
      const path = block.path(index);
      const node = this.childOf(parent, directory, block.rawName(index));
      const text = directory.parent ? block.name(index) : path;
      node.columns = this.long?.of(block, index);
      node.label =
        this.style.label(text, block.type(index), path, targetModes.get(block, index)) +
        this.style.arrow(block, index);
    }
    if (this.isInTreeOrder) this.drawRoots(true);
  }

  finish(): void {
    this.drawRoots(false);
  }

  private childOf(parent: TreeNode, directory: Directory, name: ByteString): TreeNode {
    const key = directory.parent ? name : directory.segment + name;
    const child = parent.children?.get(key) ?? { label: '' };
    parent.children ??= new Map();
    parent.children.set(key, child);
    return child;
  }

  // Finds or creates a directory's node. Uses a loop, since a tree can be deeper than the call
  // stack.
  private nodeOf(directory: Directory): TreeNode {
    const uncached: Directory[] = [];
    let known = directory;
    for (; known.parent && !this.nodes.has(known); known = known.parent) uncached.push(known);
    let node = this.nodes.get(known) ?? this.top;
    for (const next of uncached.reverse()) {
      node = this.childOf(node, next.parent as Directory, next.name);
      node.label ||= this.style.label(
        next.depth > 1 ? fromByteString(next.name) : next.path,
        TypeCode.dir,
        next.path,
      );
      this.nodes.set(next, node);
    }
    return node;
  }

  private drawRoots(moreMayCome: boolean): void {
    const roots = this.top.children ?? new Map<ByteString, TreeNode>();
    for (const [key, root] of roots) {
      if (!this.printedRoots.has(root)) this.writeLine(root, '');
      this.printedRoots.add(root);
      const isOpen = moreMayCome && roots.size === 1;
      for (const [name, branch] of root.children ?? []) {
        const isLast = root.children?.size === 1;
        if (isLast && isOpen) break;
        this.draw(branch, isLast);
        root.children?.delete(name);
      }
      if (!isOpen) roots.delete(key);
    }
  }

  private writeLine({ columns = this.long?.blank ?? '', label }: TreeNode, lines: string): void {
    this.output.write(columns + lines + label + this.terminator);
  }

  private draw(branch: TreeNode, isLastBranch: boolean): void {
    const { fork, lastFork, stem } = this.lines;
    const remaining: [TreeNode, string, boolean][] = [[branch, '', isLastBranch]];
    for (let next = remaining.pop(); next; next = remaining.pop()) {
      const [node, indent, isLast] = next;
      this.writeLine(node, this.style.faint(indent + (isLast ? lastFork : fork)));
      const deeper = indent + (isLast ? '    ' : stem);
      for (const [fromEnd, child] of [...(node.children?.values() ?? [])].reverse().entries())
        remaining.push([child, deeper, fromEnd === 0]);
    }
  }
}
