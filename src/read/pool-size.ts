/**
 * The thread pool grows when slow reads outweigh fast reads. One slow read weighs as much as four
 * fast reads, so the pool grows when more than a fifth of reads are slow.
 */
const SLOW_WEIGHT = 4;
const GROW_AT_SLOWNESS = 3 * SLOW_WEIGHT;
/**
 * The pool never grows past this many workers because of slow reads. Each thread costs about a
 * third of a megabyte, and without a limit the pool would keep growing on a cold disk.
 */
const MAX_GROWN_WORKERS = 64;
const SHRINK_AFTER_FAST_READS = 500;

/**
 * Adds workers while reads are slow, since a thread that waits for a network or a cold disk takes
 * no CPU.
 */
export class PoolSize {
  workers: number;
  private slowness = 0;
  private fastReads = 0;

  constructor(
    private readonly min: number,
    private readonly mayGrow: boolean,
  ) {
    this.workers = min;
  }

  observe(fast: number, slow: number): void {
    if (!this.mayGrow) return;
    this.slowness = Math.max(0, this.slowness + slow * SLOW_WEIGHT - fast);
    this.fastReads += fast;
    for (; this.slowness >= GROW_AT_SLOWNESS; this.slowness -= GROW_AT_SLOWNESS) {
      this.workers = Math.min(this.workers * 2, MAX_GROWN_WORKERS);
      this.fastReads = 0;
    }
    if (this.fastReads < SHRINK_AFTER_FAST_READS) return;
    this.workers = Math.max(this.min, this.workers >> 1);
    this.fastReads = 0;
  }
}
