// What the command can say in place of results.
import { version } from '../../package.json';
import { printable } from '../core/printable';
import { writeText } from '../print/write-all';
import { defaultEngine } from '../read/engine';
import { explainPath } from '../why/explain';
import { completionScript } from './completions/script';
import { helpText, summaryText } from './help';
import type { Query } from './query';
import { buildSearch } from './search';
import { Status } from './status';
import { STDOUT } from './terminal';

function aboutItself(query: Query): string {
  const { instead } = query;
  if (instead === 'summary') return summaryText();
  if (instead === 'help') return helpText();
  if (typeof instead === 'object') return completionScript(instead.shell);
  return `tsfind ${version} (${buildSearch(query).options.engine ?? defaultEngine()} engine)\n`;
}

/** Returns the exit status. */
export function answer(query: Query): number {
  const path = query.why;
  if (query.instead || path === undefined) {
    writeText(STDOUT, aboutItself(query));
    return Status.complete;
  }
  const verdict = explainPath(buildSearch(query).options, path, query.strict);
  const text =
    'reason' in verdict
      ? `not listed: ${verdict.reason}`
      : `listed${verdict.listedAs === path ? '' : ` as ${verdict.listedAs}`}`;
  writeText(STDOUT, `${printable(`${path}: ${text}`)}\n`);
  return 'reason' in verdict ? Status.notFound : Status.complete;
}
