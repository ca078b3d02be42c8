import type { Visit } from './visit';

/** Results that wait for their turn may hold this much before reading ahead stops. */
const BUDGET_BYTES = 8 * 1024 * 1024;
/**
 * Enough directories to keep the workers busy while the last replies are handled. More is slower:
 * results grow cold and outlive garbage collections, and parents lose their descriptors.
 */
const WINDOW = 64;
const NARROW_WINDOW = 32;

/** Decides how many directories from the front of the frontier the reader may work on. */
export class ReadAhead {
  heldBytes = 0;
  private wasOverBudget = false;
  private lastFront: Visit | undefined = undefined;

  /** Whether the last window is narrower than it now need be. */
  get canWiden(): boolean {
    return this.wasOverBudget && this.heldBytes <= BUDGET_BYTES;
  }

  window(front: Visit | undefined, workers: number): number {
    const frontMoved = front !== this.lastFront;
    this.lastFront = front;
    this.wasOverBudget = this.heldBytes > BUDGET_BYTES;
    if (!this.wasOverBudget) return Math.max(WINDOW, workers * 4);
    // The front must be read whatever is held. A few more with each step of it keep the scan
    // parallel, and add no more than that few for each level of the tree.
    return frontMoved ? Math.max(NARROW_WINDOW, workers) : 1;
  }
}
