// Translates a find command line into a tsfind command line, if every word has an exact
// counterpart.
import { quoted } from '../system/escaping';

/**
 * Maps each test or operator of find to the equivalent tsfind flag. Each entry also says whether
 * the flag takes a value and whether it is a filter.
 */
const COUNTERPARTS: Record<string, [flag: string, hasValue: boolean, isFilter: boolean]> = {
  '-name': ['--name', true, true],
  '-iname': ['--name', true, true],
  '-type': ['--type', true, true],
  '-user': ['--owner', true, true],
  '-perm': ['--perm', true, true],
  '-newer': ['--newer-file', true, true],
  '-empty': ['--empty', false, true],
  '-not': ['--not', false, false],
  '!': ['--not', false, false],
  '-o': ['--or', false, false],
  '-or': ['--or', false, false],
};
/** The options of find that apply to the whole search, wherever they appear on the command line. */
const SETTINGS: Record<string, [flag: string, hasValue: boolean]> = {
  '-maxdepth': ['--max-depth', true],
  '-mindepth': ['--min-depth', true],
  '-depth': ['--children-first', false],
  '-xdev': ['--one-file-system', false],
};

/**
 * Returns the tsfind equivalent of a find command line, or undefined if any word has no exact
 * counterpart. A command line with an action is never translated.
 */
export function rewrittenFindLine(args: readonly string[]): string | undefined {
  const start = args.findIndex((word) => /^[-!(]/.test(word));
  const settings = ['-r'];
  const filters: string[] = [];
  const cases = new Set<string>();
  let followsFilter = false;
  for (let at = start; at < args.length; at++) {
    const word = args[at];
    const isSetting = Object.hasOwn(SETTINGS, word);
    if (!isSetting && !Object.hasOwn(COUNTERPARTS, word)) return undefined;
    const [flag, hasValue, isFilter = false] = isSetting ? SETTINGS[word] : COUNTERPARTS[word];
    if (hasValue && ++at === args.length) return undefined;
    const words = hasValue ? [flag, quoted(args[at])] : [flag];
    if (isSetting) {
      settings.push(...words);
      continue;
    }
    if (flag === '--name') cases.add(word === '-name' ? '--case-sensitive' : '--ignore-case');
    // Insert --and, because tsfind would otherwise combine a repeated flag with OR.
    if (followsFilter && isFilter && filters.includes(flag)) filters.push('--and');
    filters.push(...words);
    followsFilter = isFilter;
  }
  if (cases.size > 1) return undefined;
  return ['tsfind', ...args.slice(0, start).map(quoted), ...settings, ...cases, ...filters].join(
    ' ',
  );
}
