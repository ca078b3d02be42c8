// The command:
//
//   argv.ts, words.ts, parse.ts   the arguments, through the table in flags/, become a Query
//   search.ts                     the query becomes calls on the library's builder
//   run.ts, endings.ts            the results go to a printer or to commands, the errors to stderr
//
// Start-up rules a small search, so what few searches need is loaded by `require` where it is needed.

import { OutputError } from '../system/descriptors';
import { OptionError } from '../system/errors';
import { exactArguments } from '../system/process';
import { printMessage } from './messages';
import { parseQuery } from './parse';
import { buildSearch } from './query';
import { Run } from './run';
import { Status, UsageError } from './status';

async function main(): Promise<number> {
  const query = parseQuery(exactArguments());
  if (!query.info && query.why === undefined)
    return new Run(query, buildSearch(query).options).toEnd();
  return (require('./info') as typeof import('./info')).printInfo(query);
}

function explain(error: Error): number {
  if (error instanceof OutputError && error.readerHasLeft) return Status.complete;
  printMessage(error.message);
  return error instanceof UsageError || error instanceof OptionError
    ? Status.usage
    : Status.incomplete;
}

// All output has been written, so exiting at once loses none.
main().catch(explain).then(process.exit);
