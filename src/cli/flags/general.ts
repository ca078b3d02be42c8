import { oneOf } from '../../core/values';
import { ENGINES, type Engine } from '../../read/engine';
import { type FlagGroup, refines, sets } from './flag';

export const SHELLS = ['bash', 'zsh', 'fish', 'powershell'] as const;
export type Shell = (typeof SHELLS)[number];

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
    {
      long: '--completions',
      value: 'SHELL',
      choices: SHELLS,
      help: "Print a shell's completion script",
      apply: sets('instead', (shell) => ({ shell: oneOf(SHELLS, shell) })),
    },
    {
      long: '--version',
      help: 'Print the version and the engine',
      apply: sets('instead', () => 'version'),
    },
    { long: '-h', help: 'Print the commonest flags', apply: sets('instead', () => 'summary') },
    {
      long: '--help',
      help: 'Print all flags, with examples',
      brief: true,
      apply: sets('instead', () => 'help'),
    },
  ],
};
