import type { Reply } from '../read/reader';

/** A read from memory takes far less than this, even with a stat for each entry. */
const SLOW_MICROSECONDS = 250;
const MICROSECONDS_PER_ENTRY = 10;
/** A slow read outweighs this many fast ones, so the pool grows when more than a fifth are slow. */
const SLOW_WEIGHT = 4;
const GROW_AT = 3 * SLOW_WEIGHT;
/** Each thread costs about a third of a megabyte, and a cold disk would take all that it is offered. */
const MOST_GROWN = 64;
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

  observe({ microseconds, count }: Reply): void {
    if (microseconds <= SLOW_MICROSECONDS + count * MICROSECONDS_PER_ENTRY) {
      if (this.slowness > 0) this.slowness--;
      if (++this.fastReads % SHRINK_AFTER_FAST_READS === 0)
        this.workers = Math.max(this.least, this.workers >> 1);
    } else if (this.mayGrow) {
      this.slowness += SLOW_WEIGHT;
      if (this.slowness < GROW_AT) return;
      this.workers = Math.min(this.workers * 2, MOST_GROWN);
      this.slowness = 0;
      this.fastReads = 0;
    }
  }
}
