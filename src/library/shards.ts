import { type List, type PathLike, pathBytes } from '../model/validation';
import { mergeLists } from '../shard/merge';

/**
 * Reads the files in which the command's shards left their output, and gives the paths of the whole
 * search, in order. It blocks the thread, and throws if a file is not in tree order.
 */
export function* mergeShards(...files: List<PathLike>): Generator<Buffer, void, void> {
  for (const record of mergeLists(files.flat().map(pathBytes)))
    yield Buffer.from(record.slice(0, -1), 'latin1');
}
