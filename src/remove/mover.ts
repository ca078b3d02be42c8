// Moves entries below the destination. Nothing is overwritten, and at every moment each file is whole in
// at least one place: across devices the source goes only after its copy has been synced and read back.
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

/** The errors of a file system that has no owners, modes or syncing of directories, as FAT and some servers. */
const UNSUPPORTED = ['EPERM', 'EACCES', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP'];

/** Returns whether the call was supported. */
function whereSupported(call: Promise<unknown>): Promise<boolean> {
  return call.then(
    () => true,
    (error) => (UNSUPPORTED.includes(error.code) ? false : Promise.reject(error)),
  );
}

/** Node takes a time as a double and cuts it to microseconds. Half a microsecond more survives that cut. */
function asTime(nanoseconds: bigint): number | Date {
  // Node would read a negative number as the present time.
  if (nanoseconds < 0n) return new Date(Number(nanoseconds / 1_000_000n));
  const microseconds = Number(nanoseconds / 1000n);
  // A whole second is exact as a double, and some builds of Bun would keep the extra half.
  return (microseconds + (microseconds % 1e6 === 0 ? 0 : 0.5)) / 1e6;
}

async function copyAttributes(path: ByteString, stats: BigIntStats): Promise<void> {
  const hasOwner = await whereSupported(
    lchown(asBuffer(path), Number(stats.uid), Number(stats.gid)),
  );
  // A set-user-ID bit must not pass to another owner.
  const mode = Number(stats.mode) & (hasOwner ? 0o7777 : 0o1777);
  if (!stats.isSymbolicLink()) await whereSupported(chmod(asBuffer(path), mode));
  await whereSupported(lutimes(asBuffer(path), asTime(stats.atimeNs), asTime(stats.mtimeNs)));
}

/** An entry, with the name that it has now. */
interface EntryToMove extends EntryRef {
  readonly name: ByteString;
  /** Real. */
  readonly path: ByteString;
}

interface MoverOptions {
  readonly search: RemovalContext;
  readonly destination: Destination;
  readonly interruption: Interruption;
  /** Set in a dry run. It gets the entries that could be moved. */
  readonly preview: Disposal | undefined;
}

/** Takes one batch at a time, so that the order decides between two entries that want one path. */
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
    // The missing name may be one of the destination's directories.
    if (
      errno &&
      code === 'ENOENT' &&
      (await this.request(source, source.name, { kind: 'lstat' })).metadata.has(0)
    )
      throw errnoError('ENOENT');
    return outcomeOf(source, errno, 'move');
  }

  /** The entries of a directory are moved one by one before it, since some of them may have to stay. */
  private async moveEmptyDirectory(source: EntryToMove, target: ByteString): Promise<Outcome> {
    const { destination } = this.options;
    const { metadata, text } = await this.request(source, source.name, { kind: 'peek' });
    if (text(0) !== '') throw errnoError('ENOTEMPTY');
    if (metadata.error(0)) return outcomeOf(source, metadata.error(0), 'move');
    await destination.makeDirectory(target, source.path);
    if (destination.made.has(target)) {
      const stats = await lstat(asBuffer(source.path), { bigint: true });
      // The moves out of the directory have changed its time since the scan.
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
    // A source that cannot be removed is not worth copying.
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
      // The copy stays too, since a server may have removed the source and still have answered with an error.
      const reason = isUnchanged ? reasonFor(errno) : 'it has changed meanwhile';
      throw new MoveError(`${reason}; a copy is in ${destination.shown(target)}`);
    };
    // A file that is set aside is part of work that already delays an interrupt.
    return source.name === source.block.rawName(source.index)
      ? interruption.delayedBy(work)
      : work();
  }

  /** Writes the copy under a temporary name, so that a file with the final name is always whole. */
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
    // Some servers set the time when a written file is closed, so the attributes come afterwards.
    await copyAttributes(partial, stats);
  }

  /** The stat is made in the open directory, so it also shows that the copy was made from this very entry. */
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
