/** A condition variable for promises. */
export class Pulse {
  private readonly waiting: (() => void)[] = [];

  /** Has everyone who waits look again. */
  beat(): void {
    for (const wake of this.waiting.splice(0)) wake();
  }

  async until(isTime: () => boolean): Promise<void> {
    while (!isTime()) await new Promise<void>((wake) => this.waiting.push(wake));
  }
}
