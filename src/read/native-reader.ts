import { Block } from '../core/names';
import type { Question } from '../core/question';
import type { ByteString } from '../core/text';
import { type Addon, Command, type Pool } from '../native/addon';
import { unpackReplies } from './native-replies';
import type { Reader, ReadOptions, Reply, Slot } from './reader';

/** How long to hold out for many replies before settling for one. As PATIENCE_MS in pool.c. */
const PATIENCE_MS = 2;
/** Making a block costs as much as a read, so rounds of few replies share one. */
const SHARED_BLOCK_SIZE = 8 * 1024;

/** Gathers requests and hands them to the addon together, since each crossing has a price. */
export class NativeReader implements Reader {
  private readonly pool: Pool;
  private requests = new Int32Array(1024);
  private requestsEnd = 0;
  private text: ByteString = '';
  private block = new Block(new ArrayBuffer(SHARED_BLOCK_SIZE));
  private blockEnd = 0;
  private patience: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly addon: Addon,
    private readonly options: ReadOptions,
  ) {
    this.pool = addon.create(options.sorted, options.statTypes);
  }

  open(slot: Slot, parent: Slot, name: ByteString, follow: boolean): void {
    this.command(follow ? Command.openFollow : Command.open, slot, parent, name);
  }

  list(slot: Slot): void {
    this.command(Command.list, slot, this.options.fields, '');
  }

  ask(slot: Slot, { kind, names, fields }: Question): void {
    this.command(Command[kind], slot, fields, `${names.join('\0')}\0`);
  }

  close(slot: Slot): void {
    this.command(Command.close, slot, 0, '');
  }

  rank(slots: Slot[], workers: number): void {
    const { text } = this;
    const commandsEnd = this.extendRequests(slots.length);
    this.requests.set(slots, commandsEnd);
    this.requestsEnd = 0;
    this.text = '';
    this.addon.submit(this.pool, this.requests, commandsEnd, slots.length, text, workers);
  }

  wait(mayAssist: boolean): Promise<void> | undefined {
    const { waiting } = this.options;
    if (waiting !== 'async' && this.addon.assist(this.pool, mayAssist)) return undefined;
    if (waiting === 'blocking') {
      this.addon.wait(this.pool);
      return undefined;
    }
    const ready = this.addon.ready(this.pool);
    if (ready) this.patience = setTimeout(() => this.addon.hurry(this.pool), PATIENCE_MS);
    return ready;
  }

  collect(receive: (reply: Reply) => void): void {
    clearTimeout(this.patience);
    const size = this.addon.collect(this.pool);
    if (this.blockEnd + size > this.block.bytes.length) {
      this.block = new Block(new ArrayBuffer(Math.max(size, SHARED_BLOCK_SIZE)));
      this.blockEnd = 0;
    }
    const start = this.blockEnd;
    this.blockEnd += size;
    this.addon.copyCollected(this.pool, this.block.bytes, start);
    unpackReplies(this.block, start, this.blockEnd, receive);
  }

  dispose(): void {
    clearTimeout(this.patience);
    this.addon.close(this.pool);
  }

  /** Adds a `struct command` of session.h. */
  private command(kind: number, slot: Slot, argument: number, text: ByteString): void {
    const at = this.extendRequests(4);
    const { requests } = this;
    requests[at] = kind;
    requests[at + 1] = slot;
    requests[at + 2] = argument;
    requests[at + 3] = text.length;
    this.text += text;
  }

  /** Returns where the new room starts. */
  private extendRequests(count: number): number {
    const start = this.requestsEnd;
    this.requestsEnd += count;
    if (this.requestsEnd > this.requests.length) {
      const larger = new Int32Array(this.requestsEnd * 2);
      larger.set(this.requests);
      this.requests = larger;
    }
    return start;
  }
}
