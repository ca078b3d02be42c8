import { type FlagGroup, refines } from './flag';

export const ORDER: FlagGroup = {
  title: 'Order',
  flags: [
    {
      long: '--unsorted',
      short: '-U',
      help: 'List entries as they are found',
      apply: refines((search) => search.unsorted()),
    },
  ],
};
