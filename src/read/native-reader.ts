import type { Question } from '../core/question';
import type { ByteString } from '../core/text';
import { type Addon, Command, type Pool } from '../native/addon';
import { unpackReplies } from './native-replies';
import type { Reader, ReadOptions, Reply, Slot } from './reader';

/** How long to hold out for many replies before settling for one. As PATIENCE_MS in pool.c. */
const PATIENCE_MS = 2;

/** Gathers requests and hands them to the addon together, since each crossing has a price. */
export class NativeReader implements Reader {
  private readonly pool: Pool;
  private commands: number[] = [];
  private text: ByteString = '';
  private patience: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly addon: Addon,
    private readonly options: ReadOptions,
  ) {
    this.pool = addon.create(options.sorted, options.statTypes);
  }

  open(slot: Slot, parent: Slot, name: ByteString, follow: boolean): void {
    this.commands.push(follow ? Command.openFollow : Command.open, slot, parent, name.length);
    this.text += name;
  }

  list(slot: Slot): void {
    this.commands.push(Command.list, slot, this.options.fields, 0);
  }

  ask(slot: Slot, { kind, names, fields }: Question): void {
    const text = `${names.join('\0')}\0`;
    this.commands.push(Command[kind], slot, fields, text.length);
    this.text += text;
  }

  close(slot: Slot): void {
    this.commands.push(Command.close, slot, 0, 0);
  }

  rank(slots: Slot[], workers: number): void {
    const commands = new Int32Array(this.commands);
    const text = Buffer.from(this.text, 'latin1');
    this.commands = [];
    this.text = '';
    this.addon.submit(this.pool, commands, text, new Int32Array(slots), workers);
  }

  wait(): Promise<void> | undefined {
    const { waiting } = this.options;
    if (waiting !== 'async' && this.addon.assist(this.pool)) return undefined;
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
    const replies = this.addon.collect(this.pool);
    if (replies) unpackReplies(replies, receive);
  }

  dispose(): void {
    clearTimeout(this.patience);
    this.addon.close(this.pool);
  }
}
