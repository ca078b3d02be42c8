// Decides where --move-to puts each entry, and creates the directories in the destination.
import { lstat, mkdir, stat } from 'node:fs/promises';
import { dirname, join, normalize, parse, sep } from 'node:path';
import type { EntryRef } from '../model/block';
import { asBuffer, type ByteString, fromByteString, toByteString } from '../system/text';

/** A failed move, whose message is the complete reason to show to the user. */
export class MoveError extends Error {}

export class Destination {
  /** The directories that this run has created in the destination, or that a dry run would create. */
  readonly made = new Set<ByteString>();
  /** The directories that have gained entries and still need an fsync. */
  readonly unsynced = new Set<ByteString>();
  private readonly checked = new Set<ByteString>();
  /** The destination paths to which a dry run would move files. */
  private readonly planned = new Set<ByteString>();

  constructor(
    /** The real path of the destination, which need not exist yet. */
    private readonly top: ByteString,
    private readonly given: ByteString,
    private readonly isDryRun: boolean,
  ) {}

  /**
   * Returns where an entry is moved to: the destination directory plus the entry's printed path. A
   * leading `/`, drive or `../` is dropped, so the result cannot lie outside the destination.
   */
  pathFor({ block, index }: EntryRef): ByteString {
    const printed = normalize(toByteString(block.path(index)));
    const names = printed.slice(parse(printed).root.length).split(sep);
    return join(this.top, ...names.filter((name) => name !== '..'));
  }

  /**
   * Formats a real path inside the destination for a message, spelling the destination directory as
   * the user typed it.
   */
  shown(path: ByteString): string {
    return fromByteString(join(this.given, path.slice(this.top.length)));
  }

  /**
   * Creates a directory and its missing ancestors. Each new directory gets the permissions of the
   * corresponding source directory, so that private files stay private. Links are never followed.
   */
  async makeDirectory(path: ByteString, source: ByteString | undefined): Promise<void> {
    if (this.checked.has(path)) return;
    const isBelowTop = path.length > this.top.length;
    const existing = isBelowTop ? undefined : await this.lookUp(path);
    if (!existing)
      await this.makeDirectory(dirname(path), isBelowTop && source ? dirname(source) : undefined);
    const found = existing ?? (await this.lookUp(path));
    if (found === 'other')
      throw new MoveError(`${this.shown(path)} is in the way, and is no directory`);
    if (!found) {
      const counterpart =
        isBelowTop && source ? await stat(asBuffer(source)).catch(() => undefined) : undefined;
      if (!this.isDryRun)
        await mkdir(asBuffer(path), ((counterpart?.mode ?? 0o777) & 0o777) | 0o700);
      this.made.add(path);
      this.unsynced.add(dirname(path));
    }
    this.checked.add(path);
  }

  /**
   * Throws if the path already exists. In a dry run, also reserves the path so that a second claim
   * fails.
   */
  async claim(path: ByteString): Promise<void> {
    if (this.made.has(path) || (await this.lookUp(path))) throw this.taken(path);
    if (this.isDryRun) this.planned.add(path);
  }

  taken(path: ByteString): MoveError {
    return new MoveError(`${this.shown(path)} exists already`);
  }

  private async lookUp(path: ByteString): Promise<'directory' | 'other' | undefined> {
    if (this.planned.has(path)) return 'other';
    try {
      return (await lstat(asBuffer(path))).isDirectory() ? 'directory' : 'other';
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }
}
