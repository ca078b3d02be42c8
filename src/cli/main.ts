// The command:
//
//   argv.ts, words.ts, parse.ts   the arguments, through the table in flags/, become a Query
//   search.ts                     the query becomes calls on the library's builder
//   run.ts, endings.ts            the results go to a printer or to commands, the errors to stderr
import { version } from '../../package.json';
import type { Scan } from '../builder';
import { OptionError } from '../core/errors';
import { printable } from '../core/printable';
import { OutputError, writeText } from '../print/write-all';
import { defaultEngine } from '../read/engine';
import { explainPath } from '../why/explain';
import { exactArguments } from './argv';
import { completionScript } from './completions/script';
import { helpText, summaryText } from './help';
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
  if (query.instead === 'summary') return show(summaryText());
  if (query.instead === 'help') return show(helpText());
  if (typeof query.instead === 'object') return show(completionScript(query.instead.shell));
  const search = buildSearch(query);
  if (query.instead === 'version') {
    return show(`tsfind ${version} (${search.options.engine ?? defaultEngine()} engine)\n`);
  }
  if (query.why !== undefined) return answerWhy(search, query.why);
  return new Run(query, search.options).toEnd();
}

function explain(error: Error): number {
  if (error instanceof OutputError && error.readerHasLeft) return Status.complete;
  say(error.message);
  return error instanceof UsageError || error instanceof OptionError
    ? Status.usage
    : Status.incomplete;
}

// All output has been written, so exiting at once loses none.
main().catch(explain).then(process.exit);
