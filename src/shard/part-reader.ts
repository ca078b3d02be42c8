// Reads the files that --merge joins. There may be more files than a process can keep open at once.
import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { whenReady } from '../system/descriptors';
import { MAX_MARK_SIZE, MarkedTextDecoder } from '../system/encodings';
import { describeErrno, errnoOf, isOutOfDescriptors, OptionError } from '../system/errors';
import { type ByteString, fromByteString } from '../system/text';

const STDIN = 0;
const CHUNK_SIZE = 32 * 1024;
/**
 * The most regular files that stay open during a merge. Any others are reopened for each chunk, so
 * that a program that uses the library does not run out of descriptors.
 */
const MAX_KEPT_OPEN = 128;

/** The buffer and the limit on open files that all readers of one merge share. */
export class ReaderPool {
  readonly buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  /** The readers that keep their regular file open between chunks. */
  readonly keptOpen = new Set<PartReader>();
  capacity = MAX_KEPT_OPEN;

  open(path: ByteString): number {
    try {
      return openSync(Buffer.from(path, 'latin1'), 'r');
    } catch (error) {
      if (!isOutOfDescriptors(errnoOf(error)) || this.keptOpen.size === 0) throw error;
      this.capacity = 0;
      for (const reader of this.keptOpen) reader.close();
      return this.open(path);
    }
  }
}

/**
 * Reads one shard's output file in chunks. Removes a byte-order mark, and converts UTF-16 that has
 * such a mark to UTF-8.
 */
export class PartReader {
  /** The file's name, for error messages. */
  readonly name: string;
  private fd: number | undefined = undefined;
  /**
   * The file's stats, set only for a regular file. A regular file can be closed and reopened
   * between chunks, whereas other inputs, such as a pipe, must stay open.
   */
  private stats: Stats | undefined = undefined;
  private position = 0;
  private hasEnded = false;
  private readonly decoder = new MarkedTextDecoder();

  /** Opens the file, or throws an OptionError. The path `-` means the standard input. */
  constructor(
    private readonly path: ByteString,
    private readonly pool: ReaderPool,
  ) {
    this.name = fromByteString(path);
    this.fd = path === '-' ? STDIN : this.attempt(OptionError, () => pool.open(path));
    const stats = path === '-' ? undefined : fstatSync(this.fd);
    if (!stats?.isFile()) return;
    this.stats = stats;
    if (pool.keptOpen.size < pool.capacity) pool.keptOpen.add(this);
    else this.close();
  }

  /** Returns the file's next chunk, or undefined after the last chunk. */
  read(): ByteString | undefined {
    if (this.hasEnded) return undefined;
    return this.attempt(Error, () => {
      let bytes = this.readBytes();
      while (this.position < MAX_MARK_SIZE && !this.hasEnded) bytes += this.readBytes();
      if (this.hasEnded || (this.stats && !this.pool.keptOpen.has(this))) this.close();
      return this.decoder.decode(bytes, this.hasEnded);
    });
  }

  close(): void {
    if (this.fd !== undefined && this.path !== '-') closeSync(this.fd);
    this.fd = undefined;
    this.pool.keptOpen.delete(this);
  }

  private readBytes(): ByteString {
    const { buffer } = this.pool;
    const fd = this.fd ?? this.reopen();
    const position = this.stats ? this.position : null;
    const size = whenReady(() => readSync(fd, buffer, 0, buffer.length, position));
    this.position += size;
    this.hasEnded = size === 0;
    return buffer.toString('latin1', 0, size);
  }

  private reopen(): number {
    this.fd = this.pool.open(this.path);
    // Check by size and time that the file is unchanged. Inode numbers are not compared, since some
    // network file systems change them.
    const { size, mtimeMs } = fstatSync(this.fd);
    if (size !== this.stats?.size || mtimeMs !== this.stats.mtimeMs)
      throw new OptionError('it changed during the merge; is its shard still running?');
    return this.fd;
  }

  /**
   * Runs `call`. If the call fails, throws a `Failure` whose message gives the file's name and the
   * reason.
   */
  private attempt<Result>(Failure: new (message: string) => Error, call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      const reason =
        error instanceof OptionError ? error.message : describeErrno(errnoOf(error)).reason;
      throw new Failure(`${this.name}: ${reason}`);
    }
  }
}
