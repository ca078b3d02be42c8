// Output other than results: help, the version, completions and --why.
import { version } from '../../package.json';
import { defaultEngine } from '../read/engine';
import { writeText } from '../system/descriptors';
import { printable } from '../system/escaping';
import { explainPath } from '../why/explain';
import { completionScript } from './completions';
import { helpText, summaryText } from './help';
import { whatStays } from './messages';
import { buildSearch, type Query } from './query';
import { Status } from './status';
import { isTerminal, STDOUT } from './terminal';

function infoText(query: Query): string {
  const { info } = query;
  if (info === 'summary') return summaryText();
  if (info === 'help') return helpText();
  if (typeof info === 'object') return completionScript(info.shell);
  return `tsfind ${version} (${buildSearch(query).options.engine ?? defaultEngine()} engine)\n`;
}

/**
 * Prints the help, the version, a completion script or the answer to --why. Returns the exit
 * status.
 */
export async function printInfo(query: Query): Promise<number> {
  const path = query.why;
  if (query.info || path === undefined) {
    writeText(STDOUT, infoText(query));
    return Status.complete;
  }
  const explanation = await explainPath(buildSearch(query).options, path, query.strict);
  const text =
    'reason' in explanation
      ? `not listed: ${explanation.reason}`
      : `listed${explanation.listedAs === path ? '' : ` as ${explanation.listedAs}`}${isTerminal(STDOUT) ? whatStays([explanation.original]) : ''}`;
  writeText(STDOUT, `${printable(`${path}: ${text}`)}\n`);
  return 'reason' in explanation ? Status.notFound : Status.complete;
}
