// The flags that divide a search among machines.

import { wholeNumber } from '../../model/validation';
import { OptionError } from '../../system/errors';
import { type Apply, type FlagGroup, numberIn, sets } from './flag';

function slurm(): typeof import('../../shard/slurm') {
  return require('../../shard/slurm');
}

function parseShard(text: string): { number: number; count: number; warning?: string } {
  if (text === 'slurm') return slurm().slurmShard();
  const [, number, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (number >= 1 && number <= count) return { number, count };
  throw new OptionError('expected I/N with I from 1 to N, such as 3/8, or slurm');
}

const choosesShard: Apply = (query, { value, words }) => {
  const { number, count, warning } = parseShard(value);
  if (warning) query.warnings.push(`${words}: ${warning}`);
  // This runs once all flags have been read, so --shard-depth may come later.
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
      help: 'The level whose directories are dealt out to the shards; the default is 2',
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
