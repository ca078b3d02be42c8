// Commands run in parallel, but each command's output appears in one piece, and in the order of the
// results.
import { writeAllAsync } from '../system/descriptors';
import type { Condition } from '../system/event-loop';
import type { Capture, OutputFd } from './launcher';

/**
 * Limits on the buffered output of commands. No new command starts while either limit is reached.
 * While the byte limit is reached, tsfind reads only from the command that is now being printed.
 */
const MAX_BUFFERED_BYTES = 16 << 20;
const MAX_SLOTS = 4096;
/**
 * The maximum number of chunks to buffer for the command whose output is now being written. A few
 * chunks are enough to keep the writer busy.
 */
const MAX_CHUNKS_AT_FRONT = 8;

/** Collects one command's output, and holds it until that command's turn to print. */
export interface OutputSlot extends Capture {
  end(): void;
}

interface SlotBuffer {
  readonly chunks: [OutputFd, Buffer][];
  isComplete: boolean;
}

export class OrderedOutput {
  private readonly queue: SlotBuffer[] = [];
  private bufferedBytes = 0;
  private isWriting = false;

  constructor(
    /** Notified whenever buffer space may have been freed. */
    private readonly condition: Condition,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get hasRoom(): boolean {
    return this.bufferedBytes < MAX_BUFFERED_BYTES && this.queue.length < MAX_SLOTS;
  }

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  nextSlot(): OutputSlot {
    const buffer: SlotBuffer = { chunks: [], isComplete: false };
    this.queue.push(buffer);
    const write = (fd: OutputFd, chunk: Buffer): void => {
      buffer.chunks.push([fd, chunk]);
      this.bufferedBytes += chunk.length;
      this.writeOut();
    };
    const mayRead = (): boolean =>
      this.queue[0] === buffer
        ? buffer.chunks.length < MAX_CHUNKS_AT_FRONT
        : this.bufferedBytes < MAX_BUFFERED_BYTES;
    const drain = async (fd: OutputFd, stream: AsyncIterable<Buffer>): Promise<void> => {
      for await (const chunk of stream) {
        write(fd, chunk);
        await this.condition.until(mayRead);
      }
    };
    const end = (): void => {
      buffer.isComplete = true;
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
    const onWritten = (): void => {
      this.bufferedBytes -= chunk.length;
      this.isWriting = false;
      this.writeOut();
    };
    // Ignore a failure to write to stderr, as tsfind does for its own messages.
    writeAllAsync(fd, chunk).then(onWritten, fd === 2 ? onWritten : this.onFailure);
  }
}
