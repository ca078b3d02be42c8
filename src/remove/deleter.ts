// Deletes entries by name, relative to their open parent directory.
import type { EntryRef } from '../model/block';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import type { Requester } from '../read/requester';
import { describeErrno } from '../system/errors';
import type { ByteString } from '../system/text';
import type { Disposal, Outcome } from './context';

export function reasonFor(errno: number): string {
  const { code, reason } = describeErrno(errno);
  const isReplaced = code === 'ESTALE' || code === 'ENOTDIR' || code === 'EISDIR';
  return isReplaced ? 'it, or a directory that leads to it, has been moved or replaced' : reason;
}

/**
 * Converts the errno of a removal or move into an `Outcome`. `verb` names the action in the error
 * message.
 */
export function outcomeOf({ block, index }: EntryRef, errno: number, verb: string): Outcome {
  if (errno === 0) return 'done';
  if (describeErrno(errno).code === 'ENOENT') return 'gone';
  return { message: `cannot ${verb} ${block.path(index)}: ${reasonFor(errno)}` };
}

export class Deleter implements Disposal {
  constructor(private readonly requester: Requester) {}

  async dispose(entries: Batch, currentName?: ByteString): Promise<Outcome[]> {
    const { block } = entries;
    const indexes = entries.indexes();
    const kind = block.type(indexes[0]) === TypeCode.dir ? 'removeDirectory' : 'unlink';
    const names = indexes.map((index) => currentName ?? block.rawName(index));
    const { metadata } = await this.requester.requestIn(block.parent(indexes[0]), names, { kind });
    return indexes.map((index, row) => outcomeOf({ block, index }, metadata.error(row), 'remove'));
  }
}
