// Skips files that are stored only in the cloud, as with iCloud, because reading such a file would
// download it.
import type { EntryRef } from '../model/block';
import { ScanError, systemError } from '../model/errors';
import type { Flow } from '../model/flow';
import { describeErrno } from '../system/errors';
import { decode } from '../system/text';

/**
 * The error code that tsfind's readers give when they refuse to read a cloud-only file. macOS gives
 * the same code when downloads are turned off.
 */
const CODE = 'EDEADLK';

/**
 * Builds the error for a failed read of a file's contents. For a cloud-only file, the error is only
 * a warning.
 */
export function readError({ block, index }: EntryRef, errno: number): ScanError {
  const operation = describeErrno(errno).code === CODE ? 'skip' : 'read';
  return systemError(block.path(index), block.depth(index), operation, errno);
}

/** Replaces the warnings about cloud-only files with a single warning at the end. */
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
