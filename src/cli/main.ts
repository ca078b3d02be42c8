// The command's entry point. The files of this folder, in the order of a run:
//
//   launch.ts, bytecode-cache.ts    load the program, using bytecode cached by an earlier run
//   parse.ts, flags/                turn the arguments into a Query, using the table of flags
//   hints.ts, expression.ts         reject flags of find and fd; combine the filter flags
//   find-line.ts                    translates a find command line, for the error message
//   query.ts                        turns the Query into calls on the library's builder
//   run.ts                          runs the search and decides the exit status
//   output-modes.ts                 sends the results to a printer
//   content-modes.ts                prints duplicates and totals
//   exec-mode.ts, removal-mode.ts   run an action on the results; confirm.ts may ask first
//   doubts.ts                       warns of a suspicious command line before an action
//   warnings.ts                     collects the warnings of *-hints.ts and unused-exclusions.ts
//   messages.ts, spinner.ts         write to stderr
//   info.ts                         prints the help, completions, the version or --why
//   merge.ts                        joins the outputs of shards, for --merge
//
// status.ts has the exit statuses, and terminal.ts inspects the standard streams. generated.ts is
// not part of the command: it produces the man page and the completion files.
//
// Start-up dominates a small search, so code that few searches need is loaded late, by `require`.

import { OutputError } from '../system/descriptors';
import { OptionError } from '../system/errors';
import { ignoreHost } from '../system/host';
import { printMessage } from './messages';
import { exactArguments, parseQuery } from './parse';
import { buildSearch } from './query';
import { Run } from './run';
import { SEARCHED } from './searched';
import { Status, UsageError } from './status';

async function main(): Promise<number> {
  ignoreHost();
  const query = parseQuery(exactArguments());
  if (query.merges && !query.info)
    return (require('./merge') as typeof import('./merge')).printMerged(query);
  if (query.info || query.why !== undefined)
    return (require('./info') as typeof import('./info')).printInfo(query);
  const status = await new Run(query, buildSearch(query).options).execute();
  if (status === Status.complete) (process as NodeJS.EventEmitter).emit(SEARCHED);
  return status;
}

function reportFatal(error: Error): number {
  if (error instanceof OutputError && error.readerHasLeft) return Status.complete;
  printMessage(error.message);
  return error instanceof UsageError || error instanceof OptionError
    ? Status.usage
    : Status.incomplete;
}

// Default to failure, so that Node does not exit with success if a bug leaves `main` waiting
// forever.
process.exitCode = Status.incomplete;
// When `main` ends, all output has been written, so exiting at once loses nothing.
main().catch(reportFatal).then(process.exit);
