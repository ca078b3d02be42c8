const LONGEST_PAUSE_MS = 20;

/** Repeats a read or write on a non-blocking descriptor until it goes through. Node has no poll. */
export function whenReady(transfer: () => number): number {
  for (let pause = 0.1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
