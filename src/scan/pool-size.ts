/** A slow read outweighs this many fast ones, so the pool grows when more than a fifth are slow. */
const SLOW_WEIGHT = 4;
const GROW_AT = 3 * SLOW_WEIGHT;
/** Each thread costs about a third of a megabyte, and a cold disk would take all that it is offered. */
const MAX_GROWN = 64;
const SHRINK_AFTER_FAST_READS = 500;

/** Hides latency: threads that wait for a network or a cold disk take no CPU, so it adds more. */
export class PoolSize {
  workers: number;
  private slowness = 0;
  private fastReads = 0;

  constructor(
    private readonly least: number,
    private readonly mayGrow: boolean,
  ) {
    this.workers = least;
  }

  observe(fast: number, slow: number): void {
    if (!this.mayGrow) return;
    this.slowness = Math.max(0, this.slowness + slow * SLOW_WEIGHT - fast);
    this.fastReads += fast;
    for (; this.slowness >= GROW_AT; this.slowness -= GROW_AT) {
      this.workers = Math.min(this.workers * 2, MAX_GROWN);
      this.fastReads = 0;
    }
    if (this.fastReads < SHRINK_AFTER_FAST_READS) return;
    this.workers = Math.max(this.least, this.workers >> 1);
    this.fastReads = 0;
  }
}
