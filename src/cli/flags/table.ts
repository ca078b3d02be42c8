import { COMMANDS } from './commands';
import type { Flag, FlagGroup } from './flag';
import { GENERAL } from './general';
import { KEEP } from './keep';
import { ORDER } from './order';
import { OUTPUT } from './output';
import { WHERE } from './where';

export const FLAG_GROUPS: readonly FlagGroup[] = [WHERE, KEEP, ORDER, OUTPUT, COMMANDS, GENERAL];
export const FLAGS: readonly Flag[] = FLAG_GROUPS.flatMap((group) => group.flags);

export function flagSpelled(spelling: string): Flag | undefined {
  return FLAGS.find(({ long, short }) => spelling === long || spelling === short);
}
