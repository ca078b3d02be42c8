import { SORTS, type Sort } from '../../order/keys';
import { type FlagGroup, numberIn, refines, replaces } from './flag';

export const ORDER: FlagGroup = {
  title: 'Order',
  flags: [
    {
      long: '--sort',
      value: 'KEY',
      choices: SORTS,
      help: 'What to sort by; the default is path',
      brief: 'path, natural, name, size, time or depth',
      apply: replaces((search, value) => search.sort(value as Sort)),
    },
    {
      long: '--reverse',
      help: 'The exact reverse of the order',
      apply: refines((search) => search.reverse()),
    },
    {
      long: '--children-first',
      help: 'List a directory after its contents',
      apply: refines((search) => search.childrenFirst()),
    },
    {
      long: '--unsorted',
      short: '-U',
      help: 'List entries as they are found',
      apply: refines((search) => search.unsorted()),
    },
    {
      long: '--limit',
      value: 'N',
      help: 'Only the first N of the order',
      brief: true,
      apply: refines((search, value) => search.limit(numberIn(value))),
    },
  ],
};
