// Where --move-to puts each entry, and the directories that it makes there.
import { lstat, mkdir, stat } from 'node:fs/promises';
import { dirname, join, normalize, parse, sep } from 'node:path';
import type { EntryRef } from '../model/block';
import { asBuffer, type ByteString, fromByteString, toByteString } from '../system/text';

/** A failure whose message is the whole reason. */
export class MoveError extends Error {}

export class Destination {
  /** The directories that this run has made, or that a dry run has planned. */
  readonly made = new Set<ByteString>();
  /** The directories whose new entries may not be on disk yet. */
  readonly unsynced = new Set<ByteString>();
  private readonly checked = new Set<ByteString>();
  /** The files that a dry run has planned. */
  private readonly planned = new Set<ByteString>();

  constructor(
    /** Real. It need not exist. */
    private readonly top: ByteString,
    private readonly given: ByteString,
    private readonly isDryRun: boolean,
  ) {}

  /** The printed path below the top, less a leading `/`, drive or `../`. No `..` is left to lead outside. */
  pathFor({ block, index }: EntryRef): ByteString {
    const printed = normalize(toByteString(block.path(index)));
    const names = printed.slice(parse(printed).root.length).split(sep);
    return join(this.top, ...names.filter((name) => name !== '..'));
  }

  /** A path at or below the top, as the user would spell it. */
  shown(path: ByteString): string {
    return fromByteString(join(this.given, path.slice(this.top.length)));
  }

  /**
   * Makes a directory and those above it. Each gets the permissions of its counterpart, `source` or a
   * directory above that, so that private files stay private. A link is never followed.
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

  /** Throws if the path is taken. A dry run then counts the path as taken. */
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
