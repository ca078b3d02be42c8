import { ENGINES, type Engine } from '../../read/engine';
import type { Query } from '../query';
import { type Apply, type FlagGroup, refines } from './flag';

function shows(what: Query['instead']): Apply {
  return (query) => {
    query.instead ??= what;
  };
}

export const GENERAL: FlagGroup = {
  title: 'General',
  flags: [
    {
      long: '--engine',
      value: 'NAME',
      choices: ENGINES,
      help: 'How to read directories; also set by TSFIND_ENGINE',
      apply: refines((search, value) => search.engine(value as Engine)),
    },
    { long: '--version', help: 'Print the version and the engine', apply: shows('version') },
    { long: '--help', short: '-h', help: 'Print this help', apply: shows('help') },
  ],
};
