import { type List, type PathLike, pathBytes } from '../model/validation';
import { mergeLists } from '../shard/merge';

/**
 * Merges the output files of several `tsfind --shard` runs, and yields the paths of the whole
 * search in order. Blocks the thread. Throws if the paths in a file are not in tree order.
 */
export function* mergeShards(...files: List<PathLike>): Generator<Buffer, void, void> {
  for (const record of mergeLists(files.flat().map(pathBytes)))
    yield Buffer.from(record.slice(0, -1), 'latin1');
}
