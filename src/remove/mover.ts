// Moves entries into the destination. Nothing is overwritten, and at every moment each file is
// complete in at least one place. Across devices, the source is removed only after its copy has
// been synced and read back.
import type { BigIntStats } from 'node:fs';
import { chmod, lchown, lstat, lutimes, readlink, symlink, unlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { EntryRef } from '../model/block';
import { TypeCode } from '../model/entry';
import { Batch } from '../model/flow';
import { FILE_FIELDS, Field, fieldsIn, Metadata, VERSION_FIELDS } from '../model/metadata';
import type { FileResponse } from '../model/request';
import { fillRow } from '../read/portable-calls';
import type { Operation } from '../read/requester';
import { describeErrno, errnoError, errnoOf } from '../system/errors';
import { hasUniqueInodes } from '../system/file-systems';
import { asBuffer, type ByteString } from '../system/text';
import type { Disposal, Outcome, RemovalContext } from './context';
import { outcomeOf, reasonFor } from './deleter';
import { type Destination, MoveError } from './destination';
import { chunksOf, haveSameBytes, withOpen, withRegularFile } from './file-contents';
import type { Interruption } from './interruption';
import { temporaryName } from './temporary-names';

/**
 * The errors that mean a file system cannot set owners, set modes or sync directories. FAT and some
 * file servers return these errors.
 */
const UNSUPPORTED = ['EPERM', 'EACCES', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP'];

/**
 * Waits for a call, and returns false instead of failing if the file system does not support the
 * call.
 */
function whereSupported(call: Promise<unknown>): Promise<boolean> {
  return call.then(
    () => true,
    (error) => (UNSUPPORTED.includes(error.code) ? false : Promise.reject(error)),
  );
}

/**
 * Converts a time for `lutimes`. Node truncates the time to microseconds, so half a microsecond is
 * added to keep a rounding error from losing a whole microsecond.
 */
function asTime(nanoseconds: bigint): number | Date {
  // A time before 1970 is passed as a Date, because Node would read a negative number as the
  // present time.
  if (nanoseconds < 0n) return new Date(Number(nanoseconds / 1_000_000n));
  const microseconds = Number(nanoseconds / 1000n);
  // Do not add half a microsecond to a whole number of seconds. Such a time has no rounding error
  // to correct, and some builds of Bun would store the extra half microsecond.
  return (microseconds + (microseconds % 1e6 === 0 ? 0 : 0.5)) / 1e6;
}

async function copyAttributes(path: ByteString, stats: BigIntStats): Promise<void> {
  const hasOwner = await whereSupported(
    lchown(asBuffer(path), Number(stats.uid), Number(stats.gid)),
  );
  // If the owner could not be copied, drop the set-user-ID and set-group-ID bits, which must not
  // pass to another owner.
  const mode = Number(stats.mode) & (hasOwner ? 0o7777 : 0o1777);
  if (!stats.isSymbolicLink()) await whereSupported(chmod(asBuffer(path), mode));
  await whereSupported(lutimes(asBuffer(path), asTime(stats.atimeNs), asTime(stats.mtimeNs)));
}

/** An entry to move, with its current name, which may be a temporary name. */
interface EntryToMove extends EntryRef {
  readonly name: ByteString;
  /** The entry's current real path. */
  readonly path: ByteString;
}

interface MoverOptions {
  readonly search: RemovalContext;
  readonly destination: Destination;
  readonly interruption: Interruption;
  /** In a dry run, receives the entries that would be moved. Undefined in a real run. */
  readonly preview: Disposal | undefined;
}

/**
 * Moves entries. Batches must come one at a time, so that if two entries have the same destination,
 * the earlier entry wins.
 */
export class Mover implements Disposal {
  constructor(private readonly options: MoverOptions) {}

  async dispose(entries: Batch, currentName?: ByteString): Promise<Outcome[]> {
    const { block } = entries;
    const outcomes: Outcome[] = [];
    for (const index of entries.indexes()) {
      const name = currentName ?? block.rawName(index);
      const path = this.options.search.roots.realEntry(block.parent(index), name) ?? '';
      const source = { block, index, name, path };
      outcomes.push(
        await this.move(source).catch((error) => {
          const reason = error instanceof MoveError ? error.message : reasonFor(errnoOf(error));
          return { message: `cannot move ${block.path(index)}: ${reason}` };
        }),
      );
    }
    return outcomes;
  }

  private async move(source: EntryToMove): Promise<Outcome> {
    const { destination, preview } = this.options;
    const target = destination.pathFor(source);
    const isDirectory = source.block.type(source.index) === TypeCode.dir;
    if (isDirectory && !preview) return this.moveEmptyDirectory(source, target);
    if (isDirectory) await destination.makeDirectory(target, source.path);
    else await destination.makeDirectory(dirname(target), dirname(source.path));
    if (preview) {
      if (!isDirectory) await destination.claim(target);
      return (await preview.dispose(new Batch(source.block, [source.index])))[0];
    }

    const errno = await this.errnoOf(source, source.name, { kind: 'rename', newName: target });
    const { code } = describeErrno(errno);
    if (errno && code === 'EEXIST') throw destination.taken(target);
    if (errno && code === 'EXDEV') return this.moveAcrossDevices(source, target);
    // If the source still exists, ENOENT means that a directory in the destination is missing.
    if (
      errno &&
      code === 'ENOENT' &&
      (await this.request(source, source.name, { kind: 'lstat' })).metadata.has(0)
    )
      throw errnoError('ENOENT');
    return outcomeOf(source, errno, 'move');
  }

  /**
   * Moves a directory that is already empty. A directory is not moved together with its entries,
   * because some of the entries may have to stay.
   */
  private async moveEmptyDirectory(source: EntryToMove, target: ByteString): Promise<Outcome> {
    const { destination } = this.options;
    const { metadata, text } = await this.request(source, source.name, { kind: 'peek' });
    if (text(0) !== '') throw errnoError('ENOTEMPTY');
    if (metadata.error(0)) return outcomeOf(source, metadata.error(0), 'move');
    await destination.makeDirectory(target, source.path);
    if (destination.made.has(target)) {
      const stats = await lstat(asBuffer(source.path), { bigint: true });
      // Use the modification time from the scan, because moving the entries out has changed the
      // directory's time.
      const { metadata: scanned } = source.block;
      if (scanned?.has(source.index))
        stats.mtimeNs =
          BigInt(scanned.get(source.index, Field.modified)) * 1_000_000_000n +
          BigInt(scanned.get(source.index, Field.modifiedNanoseconds));
      await copyAttributes(target, stats);
    }
    return outcomeOf(
      source,
      await this.errnoOf(source, source.name, { kind: 'removeDirectory' }),
      'move',
    );
  }

  private async moveAcrossDevices(source: EntryToMove, target: ByteString): Promise<Outcome> {
    const { destination, interruption } = this.options;
    // Check first that the source's directory is writable, since a source that cannot be removed is
    // not worth copying.
    const refusal = await this.errnoOf(source, '.', { kind: 'mayWrite' });
    if (refusal) throw new MoveError(reasonFor(refusal));
    await destination.claim(target);
    const before = await lstat(asBuffer(source.path), { bigint: true }).catch((error) =>
      error.code === 'ENOENT' ? undefined : Promise.reject(error),
    );
    if (!before) return 'gone';

    const work = async (): Promise<Outcome> => {
      await this.placeCopy(source, before, target);
      destination.unsynced.add(dirname(target));
      for (const directory of destination.unsynced)
        await whereSupported(withOpen(directory, 'r', (open) => open.sync()));
      destination.unsynced.clear();

      const isUnchanged = await this.isAsCopied(source, before);
      const errno = isUnchanged ? await this.errnoOf(source, source.name, { kind: 'unlink' }) : 0;
      if (isUnchanged && !errno) return 'done';
      // Report the failure but keep the copy. A file server may have removed the source even though
      // it returned an error.
      const reason = isUnchanged ? reasonFor(errno) : 'it has changed meanwhile';
      throw new MoveError(`${reason}; a copy is in ${destination.shown(target)}`);
    };
    // If the file has a temporary name, proof.ts gave it that name and is already delaying
    // interrupts such as Ctrl-C.
    return source.name === source.block.rawName(source.index)
      ? interruption.delayedBy(work)
      : work();
  }

  /** Writes the copy under a temporary name, so that a file with the final name is always complete. */
  private async placeCopy(
    source: EntryToMove,
    stats: BigIntStats,
    target: ByteString,
  ): Promise<void> {
    if (!stats.isFile() && !stats.isSymbolicLink())
      throw new MoveError('only files, links and directories can be moved to another device');
    const partial = join(dirname(target), temporaryName(basename(target), 'partial'));
    try {
      if (stats.isFile()) await this.copyFile(source.path, partial, stats);
      else
        await symlink(await readlink(asBuffer(source.path), 'buffer'), asBuffer(partial)).then(() =>
          copyAttributes(partial, stats),
        );
      const errno = await this.errnoOf(source, partial, { kind: 'rename', newName: target });
      if (errno)
        throw describeErrno(errno).code === 'EEXIST'
          ? this.options.destination.taken(target)
          : new MoveError(reasonFor(errno));
    } catch (error) {
      await unlink(asBuffer(partial)).catch(() => {});
      throw error;
    }
  }

  private async copyFile(path: ByteString, partial: ByteString, stats: BigIntStats): Promise<void> {
    const mustStop = (): boolean => this.options.interruption.isRequested;
    await withRegularFile(path, (input, { size }) =>
      withOpen(partial, 'wx', async (output) => {
        for await (const chunk of chunksOf(input, size)) {
          if (mustStop()) throw new MoveError('interrupted');
          for (let written = 0; written < chunk.length; )
            written += (await output.write(chunk, written)).bytesWritten;
        }
        await output.sync();
      }),
    );
    if (!(await haveSameBytes(path, partial, mustStop)))
      throw new MoveError(mustStop() ? 'interrupted' : 'its copy does not read back the same');
    // Copy the attributes last, because some servers set a file's time when the file is closed
    // after writing.
    await copyAttributes(partial, stats);
  }

  /**
   * Whether the source file is unchanged since it was copied. The copy opened the file by its full
   * path, whereas this check looks the file up relative to its open parent directory. So equal
   * metadata also proves that both lookups found the same file.
   */
  private async isAsCopied(source: EntryToMove, before: BigIntStats): Promise<boolean> {
    const copied = Metadata.empty(FILE_FIELDS, 1);
    fillRow(copied, 0, before);
    const { metadata } = await this.request(source, source.name, {
      kind: 'lstat',
      fields: FILE_FIELDS,
    });
    const fields = hasUniqueInodes(asBuffer(dirname(source.path))) ? FILE_FIELDS : VERSION_FIELDS;
    return fieldsIn(fields).every((field) => metadata.get(0, field) === copied.get(0, field));
  }

  private request(
    { block, index }: EntryRef,
    name: ByteString,
    operation: Operation,
  ): Promise<FileResponse> {
    return this.options.search.requester.requestIn(block.parent(index), [name], operation);
  }

  private async errnoOf(source: EntryRef, name: ByteString, operation: Operation): Promise<number> {
    return (await this.request(source, name, operation)).metadata.error(0);
  }
}
