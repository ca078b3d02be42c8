const LONGEST_TURN_MS = 10;

/** Gives the event loop a turn now and then, when results come so fast that nothing need be awaited. */
export class Turns {
  private lastTurn = Date.now();

  constructor(private readonly isBlocking: boolean) {}

  /** What to wait for: `pause` if there is one, else the event loop if its turn is due. */
  during(pause: Promise<void> | undefined): Promise<void> | undefined {
    if (this.isBlocking) return pause;
    const now = Date.now();
    if (!pause && Math.abs(now - this.lastTurn) < LONGEST_TURN_MS) return undefined;
    this.lastTurn = now;
    return pause ?? new Promise((resolve) => setImmediate(resolve));
  }
}
