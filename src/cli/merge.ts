// Runs --merge, which does no search but joins the outputs of earlier --shard runs.
import { Output } from '../print/output';
import { mergeLists } from '../shard/merge';
import { writeAll } from '../system/descriptors';
import { printable } from '../system/escaping';
import { fromByteString, toByteString } from '../system/text';
import { printMessage } from './messages';
import type { Query } from './query';
import { Status, UsageError } from './status';
import { isTerminal, STDOUT } from './terminal';

/**
 * Prints the merged output of the shards, and returns the exit status. A bad record throws an
 * error, after the earlier records have been printed.
 */
export function printMerged({ roots, terminator }: Query): number {
  if (roots.length === 0) throw new UsageError('--merge: expected the files that the shards wrote');
  const output = new Output((bytes, length) => writeAll(STDOUT, bytes, length));
  const forTerminal = isTerminal(STDOUT);
  try {
    for (const record of mergeLists(roots.map(toByteString), terminator === '\0', printMessage)) {
      const text = fromByteString(record);
      output.write(forTerminal ? printable(text.slice(0, -1)) + text.slice(-1) : text);
    }
  } finally {
    output.flush();
  }
  return Status.complete;
}
