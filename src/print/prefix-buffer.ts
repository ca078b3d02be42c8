import { SLACK } from '../core/block';
import type { Directory } from '../core/directory';

/** The bytes that go before the names in one directory. Moving to a near one rewrites only the end. */
export class PrefixBuffer {
  private bytes = new Uint8Array(4096);
  private view = new DataView(this.bytes.buffer);
  /** The directories whose segments are in `bytes`, by depth. Deeper ones than `depth` are stale. */
  private readonly trail: Directory[] = [];
  private depth = -1;

  /** What it returns may be read up to SLACK bytes past the prefix. */
  moveTo(directory: Directory): DataView {
    if (directory.prefixLength + SLACK > this.bytes.length) this.grow(directory.prefixLength * 2);
    const { bytes, trail } = this;
    while (trail.length <= directory.depth) trail.push(directory);
    for (let up: Directory | undefined = directory; up; up = up.parent) {
      if (up.depth <= this.depth && trail[up.depth] === up) break;
      trail[up.depth] = up;
      const { segment } = up;
      const start = up.prefixLength - segment.length;
      for (let at = 0; at < segment.length; at++) bytes[start + at] = segment.charCodeAt(at);
    }
    this.depth = directory.depth;
    return this.view;
  }

  private grow(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
