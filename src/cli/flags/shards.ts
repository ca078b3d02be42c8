// The flags that divide a search among machines.

import { fstatSync } from 'node:fs';
import { wholeNumber } from '../../model/validation';
import { OptionError } from '../../system/errors';
import { STDERR, STDOUT } from '../terminal';
import { type Apply, type FlagGroup, numberIn, sets } from './flag';

function slurm(): typeof import('../../shard/slurm') {
  return require('../../shard/slurm');
}

/** Whether stdout and stderr go to the same file, as they do under Slurm's --output without --error. */
function streamsShareFile(): boolean {
  // On Windows, a stat of a standard stream may fail.
  if (process.platform === 'win32') return false;
  const [output, errors] = [STDOUT, STDERR].map((fd) => fstatSync(fd, { bigint: true }));
  return output.isFile() && output.dev === errors.dev && output.ino === errors.ino;
}

function parseShard(text: string): { number: number; count: number; messages?: string[] } {
  if (text === 'slurm') {
    const { number, count, description, warning } = slurm().slurmShard();
    // If stderr and stdout go to one file, the message would be mistaken for a path.
    const messages = streamsShareFile() ? [] : [description];
    return { number, count, messages: warning ? [...messages, warning] : messages };
  }
  const [, number, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (number >= 1 && number <= count) return { number, count };
  throw new OptionError('expected I/N with I from 1 to N, such as 3/8, or slurm');
}

const choosesShard: Apply = (query, { value, words }) => {
  const { number, count, messages = [] } = parseShard(value);
  for (const message of messages) query.warnings.push(`${words}: ${message}`);
  // Read `query.shardDepth` inside the callback, which runs after all flags have been parsed. That
  // lets --shard-depth come after --shard.
  query.builderCalls.push({
    words,
    value: (search) => search.shard(number, count, query.shardDepth),
  });
};

export const SHARDS: FlagGroup = {
  title: 'Many machines',
  flags: [
    {
      long: '--shard',
      value: 'I/N',
      help: "Search only part I of N; with slurm as the value, the part of this task in Slurm's job",
      conflicts: ['--unique', '--duplicates', '--extra-copies', '--delete', '--move-to'],
      apply: choosesShard,
    },
    {
      long: '--shard-depth',
      value: 'D',
      help: 'The level whose directories are divided among the shards; the default is 2',
      requires: ['--shard'],
      apply: sets('shardDepth', (depth) => wholeNumber(numberIn(depth), 1)),
    },
    {
      long: '--merge',
      help: "Join shards' outputs, whose files stand in place of roots, into that of the whole search",
      onlyWith: ['--in', '--print0', '--base-directory', '--help', '-h'],
      apply: sets('merges', () => true),
    },
  ],
};
