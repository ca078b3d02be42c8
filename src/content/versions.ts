// Whether two paths lead to one file, and whether a file is still as the scan saw it.
import type { Block, EntryRef } from '../model/block';
import { sameIdentity } from '../model/directory';
import { Field, fieldsIn, type Metadata, VERSION_FIELDS } from '../model/metadata';
import { hasUniqueInodes, storageOf } from '../system/file-systems';

/** A slot of the table is the device's number, the inode in two words, and a bit for each of 32 inodes. */
const SLOT_WORDS = 4;
const BITS_WORD = 3;

interface Device {
  /** Never 0, which marks a free slot. */
  readonly number: number;
  /** Whether an inode number there stands for one file, and stays with it. */
  readonly isTrusted: boolean;
  readonly storage: ReturnType<typeof storageOf>;
}

function metadataOf({ block }: EntryRef): Metadata {
  return block.metadata as Metadata;
}

export function sizeOf(file: EntryRef): number {
  return metadataOf(file).get(file.index, Field.size);
}

function hasVersion(file: EntryRef, other: Metadata, row: number): boolean {
  const own = metadataOf(file);
  return fieldsIn(VERSION_FIELDS).every(
    (field) => own.get(file.index, field) === other.get(row, field),
  );
}

function timeOf(file: EntryRef, field: number): [seconds: number, nanoseconds: number] {
  return [metadataOf(file).get(file.index, field), metadataOf(file).get(file.index, field + 1)];
}

/** A server may round times, to as much as two seconds. Trailing zeros show by how much. */
function timesAgree(a: EntryRef, b: EntryRef, field: number): boolean {
  const [[secondsA, fractionA], [secondsB, fractionB]] = [timeOf(a, field), timeOf(b, field)];
  const unit =
    [2e9, 1e6, 1e3, 100].find((each) => fractionA % each === 0 || fractionB % each === 0) ?? 1;
  return Math.abs((secondsA - secondsB) * 1e9 + fractionA - fractionB) < unit;
}

/** Protocols such as SFTP have none, and their clients give the modification time, in whole seconds. */
function lacksChangeTime(file: EntryRef): boolean {
  const [seconds, fraction] = timeOf(file, Field.changed);
  return fraction === 0 && seconds === timeOf(file, Field.modified)[0];
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Takes results that have FILE_FIELDS. */
export class FileVersions {
  private readonly devices = new Map<number, Device>();
  // A Set would take ten times the memory, and holds 16 million at most.
  private slots = new Int32Array(1024 * SLOT_WORDS);
  private usedSlots = 0;

  /** Whether no earlier call was for this file, by any path. */
  isFirstPath(block: Block, index: number): boolean {
    const metadata = block.metadata as Metadata;
    const { number, isTrusted } = this.deviceOf(block, index);
    const low = metadata.get(index, Field.inodeLow);
    let high = metadata.get(index, Field.inodeHigh);
    // Where many files may have one inode number, their sizes and times must tell them apart.
    if (!isTrusted)
      for (const field of fieldsIn(VERSION_FIELDS)) high = mix(high, metadata.get(index, field));

    const bitsAt = this.slotFor(number, high, low >> 5) + BITS_WORD;
    const bits = this.slots[bitsAt];
    this.slots[bitsAt] |= 1 << (low & 31);
    return this.slots[bitsAt] !== bits;
  }

  /** Takes a later stat of the same path. */
  isUnchanged(file: EntryRef, later: Metadata, row: number): boolean {
    const { block, index } = file;
    if (!later.has(row) || !hasVersion(file, later, row)) return false;
    // On FAT and some network mounts, a file gets a new number when it leaves the kernel's cache.
    const { isTrusted } = this.deviceOf(block, index);
    return !isTrusted || sameIdentity(metadataOf(file).identity(index), later.identity(row));
  }

  /**
   * Whether two files with different identities may yet be one, as a directory and a network mount of
   * it are. Only their times can tell: a copy may keep the modification time, but not the change time.
   */
  mayBeOneFile(a: EntryRef, b: EntryRef): boolean {
    const [first, second] = [a, b].map(({ block, index }) => this.deviceOf(block, index));
    const storages = [first.storage, second.storage];
    const mayBeShared =
      storages.includes('server') || (storages.includes('layer') && first !== second);
    if (!mayBeShared || !timesAgree(a, b, Field.modified)) return false;
    return timesAgree(a, b, Field.changed) || [a, b].some(lacksChangeTime);
  }

  private deviceOf(block: Block, index: number): Device {
    const metadata = block.metadata as Metadata;
    let device = this.devices.get(metadata.get(index, Field.device));
    if (!device) {
      // The directory, since a file may have gone. A root, or the target of a link, may be on another device.
      const directory = block.parent(index);
      const isElsewhere = directory.identity?.device !== metadata.get(index, Field.device);
      const path = directory.locate(isElsewhere ? block.path(index) : directory.path);
      const isTrusted = hasUniqueInodes(path) === true;
      device = { number: this.devices.size + 1, isTrusted, storage: storageOf(path) };
      this.devices.set(metadata.get(index, Field.device), device);
    }
    return device;
  }

  /** Finds or adds a slot, by linear probing. Returns its position. */
  private slotFor(device: number, high: number, low: number): number {
    if (this.usedSlots * 2 * SLOT_WORDS >= this.slots.length) this.grow();
    const { slots } = this;
    const mask = slots.length - 1;
    let at = (mix(mix(mix(0, device), high), low) * SLOT_WORDS) & mask;
    for (; slots[at] !== 0; at = (at + SLOT_WORDS) & mask)
      if (slots[at] === device && slots[at + 1] === high && slots[at + 2] === low) return at;
    slots[at] = device;
    slots[at + 1] = high;
    slots[at + 2] = low;
    this.usedSlots++;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.usedSlots = 0;
    for (let at = 0; at < old.length; at += SLOT_WORDS)
      if (old[at] !== 0)
        this.slots[this.slotFor(old[at], old[at + 1], old[at + 2]) + BITS_WORD] =
          old[at + BITS_WORD];
  }
}
