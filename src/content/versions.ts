// Whether two paths lead to one file, and whether a file is still as the scan saw it.
import type { Block, EntryRef } from '../model/block';
import { sameIdentity } from '../model/directory';
import { Field, fieldsIn, type Metadata, VERSION_FIELDS } from '../model/metadata';
import { hasUniqueInodes } from '../system/file-systems';

/** A slot of the table is the device's number, the inode in two words, and a bit for each of 32 inodes. */
const SLOT_WORDS = 4;
const BITS_WORD = 3;

interface Device {
  /** Never 0, which marks a free slot. */
  readonly number: number;
  /** Whether an inode number there stands for one file, and stays with it. */
  readonly isTrusted: boolean;
}

export function metadataOf({ block }: EntryRef): Metadata {
  return block.metadata as Metadata;
}

export function sizeOf(file: EntryRef): number {
  return metadataOf(file).get(file.index, Field.size);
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

  /** Whether the file's inode number stands for that file alone, and stays with it. */
  hasStableInode({ block, index }: EntryRef): boolean {
    return this.deviceOf(block, index).isTrusted;
  }

  /** Takes a later stat of the same path, and compares these fields. */
  isUnchanged(file: EntryRef, later: Metadata, row: number, fields = VERSION_FIELDS): boolean {
    const own = metadataOf(file);
    const isEqual = (field: number): boolean =>
      own.get(file.index, field) === later.get(row, field);
    if (!later.has(row) || !fieldsIn(fields).every(isEqual)) return false;
    // On FAT and some network mounts, a file gets a new number when it leaves the kernel's cache.
    return (
      !this.hasStableInode(file) || sameIdentity(own.identity(file.index), later.identity(row))
    );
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
      device = { number: this.devices.size + 1, isTrusted };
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
