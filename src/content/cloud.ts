// A file that is only in the cloud, as iCloud leaves it, is not read: the read would download the file.
import type { EntryRef } from '../model/block';
import { ScanError, systemError } from '../model/errors';
import type { Flow } from '../model/flow';
import { describeErrno } from '../system/errors';
import { decode } from '../system/text';

/** The engines refuse such a read with the error that macOS itself gives where downloads are turned off. */
const CODE = 'EDEADLK';

/** The error for a failed read of a file's contents. For a file in the cloud it is only a warning. */
export function readError({ block, index }: EntryRef, errno: number): ScanError {
  const operation = describeErrno(errno).code === CODE ? 'skip' : 'read';
  return systemError(block.path(index), block.depth(index), operation, errno);
}

/** Replaces those warnings with one at the end. */
export function* countCloudFiles(flow: Flow): Flow {
  let first: ScanError | undefined;
  let others = -1;
  for (const item of flow) {
    if (item instanceof ScanError && item.operation === 'skip' && item.code === CODE) {
      first ??= item;
      others++;
    } else {
      yield item;
    }
  }
  if (!first) return;
  const reason = `only in the cloud, and not downloaded${others > 0 ? `; so are ${others} more` : ''}`;
  yield new ScanError({
    path: decode(first.bytes),
    depth: first.depth,
    operation: 'skip',
    code: CODE,
    reason,
  });
}
