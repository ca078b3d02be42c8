// The command:
//
//   argv.ts, words.ts, parse.ts   the arguments, through the table in flags/, become a Query
//   search.ts                     the query becomes calls on the library's builder
//   run.ts                        the search's results go to a printer, its errors to stderr
import { version } from '../../package.json';
import type { Scan } from '../builder';
import { OptionError } from '../core/errors';
import { printable } from '../core/printable';
import { OutputError, writeText } from '../print/write-all';
import { defaultEngine } from '../read/engine';
import { explainPath } from '../why/explain';
import { exactArguments } from './argv';
import { helpText } from './help';
import { say } from './messages';
import { parseQuery } from './parse';
import { Run } from './run';
import { buildSearch } from './search';
import { Status } from './status';
import { STDOUT } from './terminal';
import { UsageError } from './usage-error';

function show(text: string): number {
  writeText(STDOUT, text);
  return Status.complete;
}

function answerWhy(search: Scan, path: string): number {
  const verdict = explainPath(search.options, path);
  const answer =
    'reason' in verdict
      ? `not listed: ${verdict.reason}`
      : `listed${verdict.listedAs === path ? '' : ` as ${verdict.listedAs}`}`;
  show(`${printable(`${path}: ${answer}`)}\n`);
  return 'reason' in verdict ? Status.notFound : Status.complete;
}

async function main(): Promise<number> {
  const query = parseQuery(exactArguments());
  if (query.instead === 'help') return show(helpText());
  const search = buildSearch(query);
  if (query.instead === 'version') {
    return show(`tsfind ${version} (${search.options.engine ?? defaultEngine()} engine)\n`);
  }
  if (query.mode?.value === 'why') return answerWhy(search, query.modeValue);
  return new Run(query, search).toEnd();
}

function explain(error: Error): number {
  if (error instanceof OutputError && error.cause.code === 'EPIPE') return Status.complete;
  say(error.message);
  return error instanceof UsageError || error instanceof OptionError
    ? Status.usage
    : Status.incomplete;
}

// All output is written synchronously, so exiting at once loses none.
main().catch(explain).then(process.exit);
