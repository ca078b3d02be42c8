import { type List, type PathLike, pathBytes } from '../model/validation';
import { mergeLists } from '../shard/merge';

/**
 * Merges the files that `tsfind --shard` runs have written, and yields the paths of the whole
 * search in order. Blocks the thread, and throws if a file's paths are not in tree order.
 */
export function* mergeShards(...files: List<PathLike>): Generator<Buffer, void, void> {
  for (const record of mergeLists(files.flat().map(pathBytes)))
    yield Buffer.from(record.slice(0, -1), 'latin1');
}
