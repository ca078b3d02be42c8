import type { Kind } from '../../content/kinds';
import type { Filter } from '../../filter/filter';
import {
  executable,
  inode,
  KNOWN_TYPES,
  links,
  newer,
  newerFile,
  older,
  owner,
  parseType,
  perm,
  sameFile,
  size,
  type,
  unowned,
} from '../../filter/metadata';
import { contains, ext, name, path } from '../../filter/names';
import { toPlanNode } from '../../filter/planner';
import { broken, empty, linkTarget, readable, writable } from '../../filter/probes';
import { pathRegex, regex } from '../../filter/regex';
import { TIME_FIELDS, type TimeField } from '../../model/metadata';
import {
  checkExtension,
  checkName,
  checkPath,
  checkPathRegex,
  checkRegex,
  checkText,
} from '../pattern-hints';
import { execMode } from './actions';
import { COMMAND, callsBuilder, type FlagGroup, sets } from './flag';

const FD_TYPES = new Map([
  ['directory', 'dir'],
  ['symlink', 'link'],
]);

/**
 * Validates a filter early, while its flag is being parsed. If the flag's argument is a file that
 * cannot be read, the error message can then name the flag.
 */
function checkedNow(filter: Filter): Filter {
  toPlanNode(filter, {});
  return filter;
}

function kinds(): typeof import('../../content/kinds') {
  return require('../../content/kinds');
}

function mimeTypes(): typeof import('../../content/mime-types') {
  return require('../../content/mime-types');
}

export const FILTERS: FlagGroup = {
  title: 'What to keep',
  flags: [
    {
      long: '--ext',
      short: '-e',
      aliases: ['--extension'],
      value: 'EXT',
      help: 'Names with this extension, in any case: jpg, tar.gz, jpg,png',
      brief: 'Names with this extension',
      filter: ext,
      check: checkExtension,
      family: 'ext',
    },
    {
      long: '--kind',
      short: '-k',
      value: 'KIND',
      get choices() {
        return kinds().KINDS;
      },
      help: 'Files of this kind, by their extension',
      brief: 'image, video, audio, document, archive, code, font',
      filter: (value) => kinds().kind(value as Kind),
      family: 'kind',
    },
    {
      long: '--mime',
      value: 'GLOB',
      help: "Files by the type of their contents: image/jpeg, 'video/*', image",
      filter: (glob) => mimeTypes().mime(glob),
      family: 'mime',
    },
    {
      long: '--match',
      short: '-m',
      value: 'TEXT',
      help: 'Names that contain the text',
      brief: true,
      filter: contains,
      check: checkText,
      family: 'match',
    },
    {
      long: '--name',
      short: '-n',
      value: 'GLOB',
      help: 'Names that match the glob as a whole',
      brief: true,
      filter: name,
      check: checkName,
      family: 'name',
    },
    {
      long: '--path',
      short: '-p',
      value: 'GLOB',
      help: 'Paths below the root that match the glob; only ** crosses a /',
      filter: path,
      check: checkPath,
      family: 'path',
    },
    {
      long: '--regex',
      value: 'RE',
      help: 'Names in which the regular expression matches',
      filter: regex,
      check: checkRegex,
      family: 'regex',
    },
    {
      long: '--path-regex',
      value: 'RE',
      help: 'Paths below the root in which the regular expression matches',
      filter: pathRegex,
      check: checkPathRegex,
      family: 'pathRegex',
    },
    {
      long: '--files-only',
      short: '-f',
      help: 'Regular files',
      filter: () => type('file'),
      family: 'type',
      conflictsInSet: '--dirs-only',
    },
    {
      long: '--dirs-only',
      help: 'Directories',
      filter: () => type('dir'),
      family: 'type',
      conflictsInSet: '--files-only',
    },
    {
      long: '--type',
      short: '-t',
      value: 'TYPE',
      choices: KNOWN_TYPES,
      help: 'Entries of this type, by name or first letter',
      brief: 'file, dir, link, ...; -f is --type file',
      filter: (value) =>
        type(...value.split(',').map((name) => parseType(FD_TYPES.get(name) ?? name))),
      family: 'type',
    },
    { long: '--executable', help: 'Files with an execute bit', filter: executable },
    { long: '--empty', help: 'Empty files and directories', filter: empty },
    { long: '--broken', help: 'Links whose target does not exist', filter: broken },
    {
      long: '--link-target',
      value: 'GLOB',
      help: 'Links whose stored target matches the glob, in which * crosses a /',
      filter: linkTarget,
      family: 'linkTarget',
    },
    {
      long: '--size',
      short: '-S',
      value: 'SPEC',
      help: 'Files by size: +10M at least, -1k at most, 1M..5M, 512 exactly. With --whole, directories too',
      brief: '+10M at least, -1k at most, 1M..5M',
      filter: size,
    },
    {
      long: '--newer',
      aliases: ['--changed-within'],
      value: 'WHEN',
      help: 'Entries modified at or after WHEN: 15min, 3d, yesterday, 2024-03-01',
      brief: 'Modified since: 15min, 3d, yesterday, 2024-03-01',
      filter: newer,
    },
    {
      long: '--older',
      aliases: ['--changed-before'],
      value: 'WHEN',
      help: 'Entries modified before WHEN',
      filter: older,
    },
    {
      long: '--newer-file',
      value: 'FILE',
      help: 'Entries modified later than FILE',
      filter: (file) => checkedNow(newerFile(file)),
    },
    {
      long: '--time',
      value: 'WHICH',
      choices: TIME_FIELDS,
      help: 'The timestamp that filters, sorting and output use; the default is modified',
      apply: callsBuilder((search, value) => search.time(value as TimeField)),
    },
    {
      long: '--owner',
      value: 'USER[:GROUP]',
      help: 'Entries with this owner or group, each a name or a number',
      filter: owner,
    },
    { long: '--unowned', help: 'Entries whose user or group has no name', filter: unowned },
    { long: '--readable', help: 'Entries that you have permission to read', filter: readable },
    { long: '--writable', help: 'Entries that you have permission to write to', filter: writable },
    {
      long: '--perm',
      value: 'MODE',
      help: 'Entries by permissions: 644 exactly, -u+x all of these bits, /222 any',
      filter: perm,
    },
    {
      long: '--links',
      value: 'N',
      help: 'Entries by their number of hard links: 2 exactly, +2 more, -2 fewer',
      filter: links,
    },
    {
      long: '--same-file',
      value: 'FILE',
      help: 'FILE and its hard links; with -L, symbolic links to it too',
      filter: (file) => checkedNow(sameFile(file)),
      family: 'sameFile',
    },
    {
      long: '--inode',
      value: 'N',
      help: 'Entries with this inode number',
      filter: inode,
      family: 'inode',
    },
    {
      long: '--test',
      value: COMMAND,
      help: "Entries for which CMD exits 0. CMD ends at a ';', and takes placeholders as --exec does",
      filter: (words) => execMode().testFilter(words),
      apply: sets('hasTests', () => true),
    },
    {
      long: '--not',
      help: 'Negate the next filter or group',
      brief: 'Negate a filter; also --and, --or and ( )',
      operator: 'not',
    },
    {
      long: '--and',
      help: 'The filters on both sides must match, even if they use the same flag',
      operator: 'and',
    },
    {
      long: '--or',
      help: 'The filter on either side must match; binds less tightly than --and',
      operator: 'or',
    },
    { long: '(', help: 'Start a group of filters; a shell needs it quoted', operator: 'open' },
    { long: ')', help: 'End a group of filters', operator: 'close' },
    {
      long: '--ignore-case',
      short: '-i',
      help: 'Ignore case in all patterns',
      apply: callsBuilder((search) => search.ignoreCase()),
    },
    {
      long: '--case-sensitive',
      short: '-s',
      help: 'Match case in all patterns; by default, only a pattern with a capital letter is case-sensitive',
      apply: callsBuilder((search) => search.caseSensitive()),
    },
  ],
};
