// Decides whether two paths lead to the same file, and whether a file has changed since the scan
// saw it.
import type { Block, EntryRef } from '../model/block';
import { sameIdentity } from '../model/directory';
import { Field, fieldsIn, type Metadata, VERSION_FIELDS } from '../model/metadata';
import { hasUniqueInodes } from '../system/file-systems';

/**
 * The number of 32-bit words in each slot of the hash table of seen files. A slot holds a device
 * number, two words of inode number, and one word with a bit for each of 32 consecutive inodes.
 */
const SLOT_WORDS = 4;
const BITS_WORD = 3;

interface Device {
  /** The ID that stands for this device in the hash table. Never 0, because 0 marks a free slot. */
  readonly number: number;
  /** Whether an inode number on this device identifies one file, and does not change. */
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

/**
 * Tracks which files have been seen, and detects whether a file has changed. The entries must have
 * the metadata in FILE_FIELDS.
 */
export class FileVersions {
  private readonly devices = new Map<number, Device>();
  // A hash table of the files seen so far. A Set would take ten times the memory, and holds at most
  // 16 million items.
  private slots = new Int32Array(1024 * SLOT_WORDS);
  private usedSlots = 0;

  /** Records a file as seen, and returns false if the file was seen before under any path. */
  isFirstPath(block: Block, index: number): boolean {
    const metadata = block.metadata as Metadata;
    const { number, isTrusted } = this.deviceOf(block, index);
    const low = metadata.get(index, Field.inodeLow);
    let high = metadata.get(index, Field.inodeHigh);
    // Where several files may share an inode number, mix in the size and times to tell the files
    // apart.
    if (!isTrusted)
      for (const field of fieldsIn(VERSION_FIELDS)) high = mix(high, metadata.get(index, field));

    const bitsAt = this.slotFor(number, high, low >> 5) + BITS_WORD;
    const bits = this.slots[bitsAt];
    this.slots[bitsAt] |= 1 << (low & 31);
    return this.slots[bitsAt] !== bits;
  }

  /** Whether the file's inode number identifies only that file, and does not change. */
  hasStableInode({ block, index }: EntryRef): boolean {
    return this.deviceOf(block, index).isTrusted;
  }

  /** Whether a file is unchanged, judged by comparing `fields` with a later stat of the same path. */
  isUnchanged(file: EntryRef, later: Metadata, row: number, fields = VERSION_FIELDS): boolean {
    const own = metadataOf(file);
    const isEqual = (field: number): boolean =>
      own.get(file.index, field) === later.get(row, field);
    if (!later.has(row) || !fieldsIn(fields).every(isEqual)) return false;
    // Compare inode numbers only on file systems where they do not change. On FAT and some network
    // mounts, a file gets a new inode number when it leaves the kernel's cache.
    return (
      !this.hasStableInode(file) || sameIdentity(own.identity(file.index), later.identity(row))
    );
  }

  private deviceOf(block: Block, index: number): Device {
    const metadata = block.metadata as Metadata;
    let device = this.devices.get(metadata.get(index, Field.device));
    if (!device) {
      // Look up the file system's type through the parent directory, since the file itself may have
      // vanished. Use the file's own path only if the file is on a different device from that
      // directory, as a search root or a link's target can be.
      const directory = block.parent(index);
      const isElsewhere = directory.identity?.device !== metadata.get(index, Field.device);
      const path = directory.locate(isElsewhere ? block.path(index) : directory.path);
      const isTrusted = hasUniqueInodes(path) === true;
      device = { number: this.devices.size + 1, isTrusted };
      this.devices.set(metadata.get(index, Field.device), device);
    }
    return device;
  }

  /** Finds or adds a slot in the hash table, by linear probing. Returns the slot's position. */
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
