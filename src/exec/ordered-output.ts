// Commands run side by side, but each one's output appears whole, and in the order of the results.
import type { Readable } from 'node:stream';
import { writeAllAsync } from '../print/write-all';
import type { Capture, OutputFd } from './child';
import type { Pulse } from './pulse';

/** Past these, commands that wait for their turn are held up at their pipes, and no more start. */
const MOST_HELD_BYTES = 16 << 20;
const MOST_WAITING = 4096;
/** The one whose turn it is needs only enough to keep the writer busy. */
const MOST_CHUNKS_AT_FRONT = 8;

/** One command's place in the output. */
export interface Turn extends Capture {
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
    private readonly pulse: Pulse,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get hasRoom(): boolean {
    return this.heldBytes < MOST_HELD_BYTES && this.queue.length < MOST_WAITING;
  }

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  nextTurn(): Turn {
    const held: Held = { chunks: [], isComplete: false };
    this.queue.push(held);
    const write = (fd: OutputFd, chunk: Buffer): void => {
      held.chunks.push([fd, chunk]);
      this.heldBytes += chunk.length;
      this.writeOut();
    };
    const mayGoOn = (): boolean =>
      this.queue[0] === held
        ? held.chunks.length < MOST_CHUNKS_AT_FRONT
        : this.heldBytes < MOST_HELD_BYTES;
    const drain = async (fd: OutputFd, stream: Readable): Promise<void> => {
      for await (const chunk of stream) {
        write(fd, chunk);
        await this.pulse.until(mayGoOn);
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
    this.pulse.beat();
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
