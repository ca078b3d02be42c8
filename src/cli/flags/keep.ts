import { ext, name } from '../../filter/name';
import { KNOWN_TYPES, parseType, type } from '../../filter/type';
import { type FlagGroup, keeps } from './flag';

export const KEEP: FlagGroup = {
  title: 'What to keep',
  flags: [
    {
      long: '--ext',
      short: '-e',
      value: 'EXT',
      help: 'Names with this extension, in any case: jpg, tar.gz, jpg,png',
      apply: keeps(ext, 'ext'),
    },
    {
      long: '--name',
      short: '-n',
      value: 'GLOB',
      help: 'Names that match the glob as a whole',
      apply: keeps(name, 'name'),
    },
    {
      long: '--files-only',
      short: '-f',
      help: 'Regular files',
      conflicts: ['--dirs-only'],
      apply: keeps(() => type('file'), 'type'),
    },
    { long: '--dirs-only', help: 'Directories', apply: keeps(() => type('dir'), 'type') },
    {
      long: '--type',
      short: '-t',
      value: 'TYPE',
      choices: KNOWN_TYPES,
      help: 'Entries of this type, by name or first letter',
      apply: keeps((value) => type(...value.split(',').map(parseType)), 'type'),
    },
  ],
};
