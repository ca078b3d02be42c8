// Commands run side by side, but each one's output appears whole, and in the order of the results.
import type { Readable } from 'node:stream';
import { writeAllAsync } from '../system/descriptors';
import type { Condition } from '../system/event-loop';
import type { Capture, OutputFd } from './launcher';

/** Past these, commands that wait for their turn are held up at their pipes, and no more start. */
const MAX_HELD_BYTES = 16 << 20;
const MAX_WAITING = 4096;
/** The one whose turn it is needs only enough to keep the writer busy. */
const MAX_CHUNKS_AT_FRONT = 8;

/** One command's place in the output. */
export interface OutputSlot extends Capture {
  end(): void;
}

interface Held {
  readonly chunks: [OutputFd, Buffer][];
  isComplete: boolean;
}

export class OrderedOutput {
  private readonly queue: Held[] = [];
  private heldBytes = 0;
  private isWriting = false;

  constructor(
    /** Beats whenever there may be more room. */
    private readonly condition: Condition,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get hasRoom(): boolean {
    return this.heldBytes < MAX_HELD_BYTES && this.queue.length < MAX_WAITING;
  }

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  nextSlot(): OutputSlot {
    const held: Held = { chunks: [], isComplete: false };
    this.queue.push(held);
    const write = (fd: OutputFd, chunk: Buffer): void => {
      held.chunks.push([fd, chunk]);
      this.heldBytes += chunk.length;
      this.writeOut();
    };
    const mayGoOn = (): boolean =>
      this.queue[0] === held
        ? held.chunks.length < MAX_CHUNKS_AT_FRONT
        : this.heldBytes < MAX_HELD_BYTES;
    const drain = async (fd: OutputFd, stream: Readable): Promise<void> => {
      for await (const chunk of stream) {
        write(fd, chunk);
        await this.condition.until(mayGoOn);
      }
    };
    const end = (): void => {
      held.isComplete = true;
      this.writeOut();
    };
    return { write, drain, end };
  }

  private writeOut(): void {
    while (!this.isWriting && this.queue.length > 0) {
      const [front] = this.queue;
      const next = front.chunks.shift();
      if (next) this.write(...next);
      else if (front.isComplete) this.queue.shift();
      else break;
    }
    this.condition.notifyAll();
  }

  private write(fd: OutputFd, chunk: Buffer): void {
    this.isWriting = true;
    const goOn = (): void => {
      this.heldBytes -= chunk.length;
      this.isWriting = false;
      this.writeOut();
    };
    // As with our own messages, a stderr that fails is no reason to stop.
    writeAllAsync(fd, chunk).then(goOn, fd === 2 ? goOn : this.onFailure);
  }
}
