import type { Flag } from '../flags/flag';
import { spellingsOf } from '../flags/flag';
import { hintFor, type Offer, offerFor } from './offer';

const ARGUMENTS: Record<Offer, (flag: Flag) => string> = {
  choices: ({ choices = [] }) => `-x -a '${choices.join(' ')}'`,
  files: () => '-r -F',
  directories: () => "-x -a '(__fish_complete_directories)'",
  commands: () => "-x -a '(__fish_complete_command)'",
  text: () => '-x',
};

function lineFor(flag: Flag): string {
  const offer = offerFor(flag);
  const names = spellingsOf(flag).map((spelling) =>
    spelling.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l ')),
  );
  const hint = `-d '${hintFor(flag).replace(/['\\]/g, '\\$&')}'`;
  return ['complete -c tsfind', ...names, ...(offer ? [ARGUMENTS[offer](flag)] : []), hint].join(
    ' ',
  );
}

export function fishScript(flags: readonly Flag[]): string[] {
  return ["complete -c tsfind -f -a '(__fish_complete_directories)'", ...flags.map(lineFor)];
}
