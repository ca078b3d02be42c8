import { isAbsolute, toNamespacedPath } from 'node:path';
import { Block, Memory, NO_HANDLE } from '../model/block';
import type { Directory, Identity } from '../model/directory';
import { fieldsIn, Metadata } from '../model/metadata';
import { type FileRequest, type Range, REQUEST_KINDS } from '../model/request';
import { type Addon, Opcode, type Session } from '../native/addon';
import { clearTimeout, ownPromise, setTimeout } from '../system/event-loop';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import type {
  EngineReader,
  KnownDirectory,
  ReadFailure,
  ReadOptions,
  Receiver,
  Slot,
  Subtree,
} from './reader';

/**
 * How long to wait for the addon's replies to build up into a large batch. After this time, even a
 * single reply is accepted. Must match src/native/client.c.
 */
const COALESCE_MS = 4;
/**
 * If the addon sends no reply for this long, the reader assumes that opening a directory has hung,
 * and moves past that directory.
 */
const STALL_MS = 100;
const MAX_LEVELS = 2 ** 31 - 1;
const NO_RANGE: Range = { offset: 0, length: 0, follow: false };

/** Offsets, in 32-bit words, in `struct latency_counts` (client.h) and `struct reply` (reply.h). */
const Latencies = { fast: 0, slow: 1, words: 2 } as const;
const Reply = {
  device: 0,
  size: 2,
  slot: 3,
  handle: 4,
  error: 5,
  failedOperation: 6,
  more: 7,
  lastDirectory: 8,
  fields: 9,
  rowsOffset: 10,
  block: 12,
} as const;

function metadataIn({ bytes, words }: Memory, at: number): Metadata | undefined {
  const fields = words[at + Reply.fields];
  if (!fields) return undefined;
  const start = bytes.byteOffset + at * 4 + words[at + Reply.rowsOffset];
  const length = words[at + Reply.block] * fieldsIn(fields).length;
  return new Metadata(fields, new Float64Array(bytes.buffer, start, length));
}

function failureIn({ words }: Memory, at: number): ReadFailure | undefined {
  const errno = -words[at + Reply.error];
  if (!errno) return undefined;
  return { operation: words[at + Reply.failedOperation] ? 'read' : 'open', errno };
}

const IS_WINDOWS = process.platform === 'win32';

/**
 * On Windows the addon takes a path only in the absolute form that starts with `\\?\`. That form has no
 * limit of 260 characters, and keeps a dot or a space at the end of a name.
 */
function forAddon(handle: number, name: ByteString): ByteString {
  const needsPrefix = IS_WINDOWS && (handle === NO_HANDLE || isAbsolute(name));
  if (!needsPrefix) return name;
  const path = toByteString(toNamespacedPath(fromByteString(name)));
  // Node drops the last backslash of `\\?\C:\`. Without that backslash, the path names the disk and
  // not the disk's top directory.
  return /^\\\\[?.]\\(?:[a-z]:|Volume\{[^\\]*)$/i.test(path) ? `${path}\\` : path;
}

/**
 * The reader that uses the addon. Instructions are submitted in batches, since each native call has
 * a cost.
 */
export class NativeReader implements EngineReader {
  private readonly session: Session;
  private instructions: number[] = [];
  private text: ByteString = '';
  /**
   * For each job number, the directory in which that job's next batch starts. A job reads one
   * subtree, and returns the entries in several batches.
   */
  private readonly nextDirectories: (Directory | undefined)[] = [];
  private timer: NodeJS.Timeout | undefined = undefined;
  private hasStalled = false;

  constructor(
    private readonly addon: Addon,
    private readonly options: ReadOptions,
  ) {
    const { sorted, wholeDirectories, statTypes, fields } = options;
    const { natural = false, childrenFirst = false, exactMetadata = false } = options;
    this.session = addon.create(
      sorted,
      wholeDirectories,
      statTypes,
      fields,
      natural,
      childrenFirst,
      exactMetadata,
    );
  }

  read(slot: Slot, subtree: Subtree): void {
    const { top, handle, parentRow, follow, levels, stops } = subtree;
    const name = forAddon(handle, subtree.name);
    this.instructions.push(Opcode.readSubtree, slot, handle, parentRow, follow ? 1 : 0);
    this.instructions.push(Math.min(levels, MAX_LEVELS), name.length, stops.length);
    this.text += name + stops;
    this.nextDirectories[slot] = top;
  }

  request(slot: Slot, handle: number, request: FileRequest): void {
    const {
      kind,
      names,
      directoryRows,
      fields,
      newName,
      range: { offset, length, follow, mayDownload } = NO_RANGE,
    } = request;
    const { instructions } = this;
    const texts = newName === undefined ? names : [...names, newName];
    const text = `${(IS_WINDOWS ? texts.map((name) => forAddon(handle, name)) : texts).join('\0')}\0`;
    instructions.push(Opcode.request, slot, handle, REQUEST_KINDS.indexOf(kind), fields);
    instructions.push(
      Math.floor(offset / 2 ** 32),
      offset | 0,
      length,
      follow ? 1 : 0,
      mayDownload ? 1 : 0,
    );
    instructions.push(names.length, text.length);
    for (let at = 0; at < names.length; at++) instructions.push(directoryRows?.[at] ?? 0);
    this.text += text;
    this.nextDirectories[slot] = undefined;
  }

  addDirectory({ parentHandle, name, follow, mustBeSame, identity }: KnownDirectory): number {
    const { device, inodeHigh, inodeLow } = identity;
    const expected = [mustBeSame, device, inodeHigh, inodeLow] as const;
    return this.addon.addDirectory(
      this.session,
      parentHandle,
      forAddon(parentHandle, name),
      follow,
      ...expected,
    );
  }

  cancel(slot: Slot): void {
    this.instructions.push(Opcode.cancel, slot);
  }

  release(handle: number): void {
    this.instructions.push(Opcode.release, handle);
  }

  stopAt({ inodeLow }: Identity): void {
    this.instructions.push(Opcode.stopAtInode, inodeLow);
  }

  prioritize(slots: Slot[], workers: number): void {
    const { instructions, text } = this;
    this.instructions = [];
    this.text = '';
    const words = new Int32Array(instructions.concat(slots));
    this.addon.submit(this.session, words, instructions.length, slots.length, text, workers);
  }

  wait(): Promise<void> | undefined {
    const { addon, session } = this;
    const { waiting } = this.options;
    if (waiting === 'blocking')
      return addon.wait(session, STALL_MS) ? undefined : this.skipStalled();
    if (waiting === 'brief' && addon.wait(session, COALESCE_MS)) return undefined;
    const ready = addon.ready(session, waiting === 'brief');
    if (!ready) return undefined;
    this.timer = setTimeout(this.makeEager, COALESCE_MS);
    return ownPromise(ready);
  }

  collect(receiver: Receiver): void {
    if (this.timer) clearTimeout(this.timer);
    const memory = new Memory(this.addon.collect(this.session));
    const { words } = memory;
    // If a directory read seems to hang, report two slow reads for each worker thread. Slow reads
    // make the pool add threads, which take over from the stuck ones.
    const stalled = this.hasStalled ? 2 * this.options.workers : 0;
    this.hasStalled = false;
    receiver.receiveLatencies(stalled ? 0 : words[Latencies.fast], words[Latencies.slow] + stalled);
    for (let at: number = Latencies.words; at < words.length; at += words[at + Reply.size] >> 2) {
      if (words[at + Reply.handle] === NO_HANDLE) this.unpackResponse(memory, at, receiver);
      else this.unpackBlock(memory, at, receiver);
    }
  }

  dispose(): void {
    if (this.timer) clearTimeout(this.timer);
    this.addon.close(this.session);
  }

  private readonly makeEager = (): void => {
    this.timer = setTimeout(() => this.skipStalled(), STALL_MS);
    this.addon.makeEager(this.session);
  };

  private skipStalled(): undefined {
    this.hasStalled = this.addon.skipStalled(this.session);
  }

  private unpackResponse(memory: Memory, at: number, receiver: Receiver): void {
    const texts = new Block(memory, at + Reply.block, [], undefined, NO_HANDLE);
    receiver.receiveResponse(memory.words[at + Reply.slot], {
      metadata: metadataIn(memory, at) as Metadata,
      text: (row) => texts.rawName(row),
      bytes: (row) => memory.bytes.subarray(texts.nameStart(row), texts.nameEnd(row)),
    });
  }

  private unpackBlock(memory: Memory, at: number, receiver: Receiver): void {
    const { words, view } = memory;
    const slot = words[at + Reply.slot];
    const first = this.nextDirectories[slot] as Directory;
    const metadata = metadataIn(memory, at);
    const block = new Block(memory, at + Reply.block, [first], metadata, words[at + Reply.handle]);
    const failure = failureIn(memory, at);
    if (!first.identity && failure?.operation !== 'open') {
      const [inodeHigh, inodeLow] = block.inode(0);
      const device = view.getFloat64((at + Reply.device) * 4, true);
      first.identity = { device, inodeHigh, inodeLow };
    }
    const more = words[at + Reply.more] !== 0;
    this.nextDirectories[slot] = more
      ? block.directory(words[at + Reply.lastDirectory])
      : undefined;
    receiver.receiveBlock(slot, block, more, failure);
  }
}
