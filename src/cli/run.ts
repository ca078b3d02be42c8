import { LaunchError } from '../exec/launcher';
import { isWarning, ScanError } from '../model/errors';
import { Batch } from '../model/flow';
import { type Consumer, Output } from '../print/output';
import { Style } from '../print/style';
import { widenThreadPool } from '../read/engine';
import type { SearchOptions } from '../search/options';
import { compose, type Pipeline } from '../search/pipeline';
import { planSteps } from '../search/plan-steps';
import { Search } from '../search/search';
import { OutputError, writeAll } from '../system/descriptors';
import { cleanUp } from '../system/signals';
import { contentModes } from './flags/table';
import {
  describeCopies,
  describeError,
  describePassedOver,
  describeRun,
  describeStages,
  printMessage,
} from './messages';
import { quiet } from './output-modes';
import type { Query } from './query';
import type { Spinner } from './spinner';
import { Status } from './status';
import { isPipe, isTerminal, STDERR, STDIN, STDOUT, usesColor, usesEscapes } from './terminal';
import { Warnings } from './warnings';

/** The longest time that a result waits in the output buffer before the buffer is flushed. */
const MAX_FLUSH_DELAY_MS = 20;

/** Runs one search for the command, and decides the exit status. */
export class Run {
  private readonly output = new Output((bytes, length) => this.writeOut(bytes, length));
  private readonly onTerminal = isTerminal(STDOUT);
  private readonly search: Search;
  private readonly pipeline: Pipeline;
  private readonly consumer: Consumer;
  private readonly warnings: Warnings;
  /** Whether the scan ran to its end. */
  private isComplete = false;
  private spinner: Spinner | undefined = undefined;
  private matches = 0;
  private errors = 0;
  private lastDepth = 0;
  private flushDue: Promise<'flush'> | undefined = undefined;

  constructor(
    private readonly query: Query,
    requested: SearchOptions,
  ) {
    const { mode, color } = query;
    const { timeField = 'modified' } = requested;
    const isForProgram = query.escape || query.terminator !== '\n';
    const style = new Style({
      forTerminal: this.onTerminal,
      forXargs: query.escape,
      colored: usesColor(color, STDOUT, isForProgram),
      linked: usesEscapes(query.hyperlink, STDOUT),
      separator: query.separator,
    });
    const options = mode.narrow?.(requested) ?? requested;
    const search = new Search(options);
    this.search = search;
    this.warnings = new Warnings(query, search);
    const { output, printInOrder: report } = this;
    const context = { flags: query, search, timeField, output, style, report, warn: this.warn };
    this.consumer = query.duplicates
      ? contentModes().groupPrinter(mode, context)
      : mode.create(context);

    // While commands run, the thread must not block, because their pipes and exits need the event
    // loop.
    const waiting = mode.worksInBackground || query.hasTests ? 'async' : 'brief';
    const needs = { ...this.warnings.needs, ...this.consumer.needs };
    // Finish the --test commands before asking for confirmation. tsfind blocks while it waits for
    // an answer, so it could not stop those commands if a signal arrived.
    needs.finishesFirst ||= query.confirm && query.hasTests;
    // --sort depth normally prints results as they are found. With --strict or an action such as
    // --delete, hold the results until the search has finished, as the other sorts do.
    needs.finishesFirst ||= options.sort === 'depth' && (query.strict || query.hasAction);
    const steps = planSteps(search, needs);
    this.pipeline = compose(search, waiting, needs, steps);
    const { plan } = this.pipeline;
    if (plan.engine === 'portable') widenThreadPool(plan.workers, !plan.mayAddWorkers, plan.roots);
    if (query.messages) for (const warning of this.warnings.certain) printMessage(warning);
    if (query.debug)
      for (const line of describeStages(options, plan, steps, mode.name)) printMessage(line);
  }

  async execute(): Promise<number> {
    if (this.query.hasAction && !(await this.settleDoubts())) return Status.incomplete;
    this.startSpinner();
    try {
      await this.consume();
    } catch (error) {
      await this.stopAll();
      this.reportFatal(error);
    }
    await this.stopAll();
    this.errors += this.consumer.failures ?? 0;
    this.printSummary();
    if (this.query.mode !== quiet) return this.errors > 0 ? Status.incomplete : Status.complete;
    if (this.matches > 0) return Status.complete;
    return this.errors > 0 ? Status.undecided : Status.notFound;
  }

  /**
   * Warns if the command line looks as if it would affect more files than the user meant, and may
   * ask whether to go on. Returns false if the user declines.
   */
  private async settleDoubts(): Promise<boolean> {
    const { query, search } = this;
    const doubts = await (require('./doubts') as typeof import('./doubts')).findDoubts(
      query,
      search,
    );
    if (doubts.length === 0) return true;
    const asks = !query.dryRun && !query.confirm && isTerminal(STDIN) && isTerminal(STDERR);
    if (asks || query.messages) for (const doubt of doubts) printMessage(doubt);
    if (!asks || (require('./confirm') as typeof import('./confirm')).askToGoOn()) return true;
    printMessage('nothing was done');
    return false;
  }

  private startSpinner(): void {
    const { query, search } = this;
    const endsLines = !this.onTerminal || query.terminator === '\n';
    // --exec and --confirm use the terminal, so no spinner is shown with them. A search for
    // duplicates gets a spinner even with those flags, because the search finishes before the first
    // command or prompt.
    const sharesTerminal = query.hasTests || (this.actionTakesTerminal && !search.options.copies);
    if (!query.progress || sharesTerminal || !endsLines || !usesEscapes('auto', STDERR)) return;
    this.spinner = new (require('./spinner') as typeof import('./spinner')).Spinner(
      search.progress,
      () => ({ matches: this.matches, ...this.consumer.counts }),
      usesColor(query.color, STDERR),
    );
  }

  private get actionTakesTerminal(): boolean {
    return this.query.mode.runsCommands || this.query.confirm;
  }

  /**
   * Stops the spinner and the search. Also ends any --test commands that are still running, as can
   * happen when --limit is reached.
   */
  private async stopAll(): Promise<void> {
    this.spinner?.stop();
    await cleanUp();
    this.search.close();
  }

  private async consume(): Promise<void> {
    const { consumer } = this;
    const isByDepth = this.search.options.sort === 'depth';
    let isCutShort = false;
    for (const item of this.pipeline.flow) {
      if (item instanceof Batch) {
        this.matches += item.size;
        if (this.spinner && this.actionTakesTerminal) this.spinner = void this.spinner.stop();
        if (isByDepth) this.flushAtNewDepth(item);
        const pause = consumer.take(item);
        if (pause) await pause;
        isCutShort = consumer.hasQuit === true;
      } else if (item instanceof ScanError) {
        await this.report(item);
        isCutShort = this.query.strict && this.errors > 0;
      } else {
        await this.flushWhileWaiting(item);
      }
      if (isCutShort) break;
    }
    this.isComplete = !isCutShort && this.matches !== this.search.options.limit;
    await consumer.finish?.(!isCutShort);
    await consumer.idle?.();
    this.output.flush();
  }

  /**
   * Under --sort depth, flushes the output after each level of the tree, because the upper levels
   * have too few entries to fill the buffer.
   */
  private flushAtNewDepth({ block, selection, start }: Batch): void {
    const depth = block.depth(selection[start]);
    if (depth !== this.lastDepth) this.output.flush();
    this.lastDepth = depth;
  }

  private writeOut(bytes: Buffer, length: number): void {
    if (this.onTerminal) this.spinner?.clear();
    // Stop the spinner for good if stdout is a pipe, because the next program in the pipeline may
    // write to the terminal at any time.
    else if (this.spinner && isPipe(STDOUT)) this.spinner = void this.spinner.stop();
    writeAll(STDOUT, bytes, length);
  }

  private async flushWhileWaiting(pause: Promise<unknown>): Promise<void> {
    if (this.output.length > 0) {
      this.flushDue ??= new Promise((resolve) => setTimeout(resolve, MAX_FLUSH_DELAY_MS, 'flush'));
      if ((await Promise.race([this.flushDue, pause])) !== 'flush') return;
      this.flushDue = undefined;
      this.output.flush();
    }
    await pause;
  }

  private async report(error: ScanError): Promise<void> {
    if (this.query.messages) {
      await this.consumer.idle?.();
      this.printInOrder(describeError(error, this.query.roots));
    }
    if (!isWarning(error)) this.errors++;
  }

  /**
   * Prints a message after flushing the output, so that the order is right if stdout and stderr go
   * to the same place.
   */
  private readonly printInOrder = (message: string): void => {
    this.output.flush();
    this.spinner?.clear();
    printMessage(message);
  };

  private readonly warn = (message: string): void => {
    if (this.query.messages) this.printInOrder(message);
  };

  private reportFatal(error: unknown): void {
    if (!(error instanceof OutputError || error instanceof LaunchError)) throw error;
    // A reader that closes the pipe, as `head` does, is not an error.
    if (error instanceof OutputError && error.readerHasLeft) return;
    if (error instanceof LaunchError) this.printInOrder(error.message);
    else printMessage(error.message);
    this.errors++;
  }

  /**
   * Whether the search skipped subdirectories only because -r was not given. Always false for a
   * plain listing, which has no filter, no search for duplicates and no --summary.
   */
  private get passedSubdirectoriesBy(): boolean {
    const { filters, copies, whole } = this.search.options;
    const hasAim = filters !== undefined || copies !== undefined || this.query.has('--summary');
    const isByDefault = hasAim && !this.query.recursive && !whole && !this.warnings.certain.length;
    return isByDefault && this.search.progress.hitDepthLimit;
  }

  private printSummary(): void {
    const { query, pipeline, search, matches, errors } = this;
    const mayHint = this.onTerminal && query.mode !== quiet && !query.recursive?.value;
    const late = this.isComplete ? this.warnings.afterSearch(matches) : [];
    if (query.messages) for (const warning of late) printMessage(warning);
    const hasWarned = late.length + this.warnings.certain.length > 0;
    if (mayHint && !hasWarned && matches === 0 && search.progress.hitDepthLimit)
      printMessage('nothing at this level; add -r to look in subdirectories');
    else if (mayHint && query.messages && matches > 0 && this.passedSubdirectoriesBy)
      printMessage('only one level was searched; add -r to look in subdirectories');
    const passedOver = search.managedFolders?.passedOver;
    if (passedOver?.count && query.messages) printMessage(describePassedOver(passedOver));
    const { extra } = search.progress.copies;
    const work = this.consumer.describeWork?.() ?? (extra && describeCopies(extra));
    if (work && query.messages && query.mode !== quiet && isTerminal(STDERR)) printMessage(work);
    if (query.stats)
      printMessage(
        describeRun(pipeline.plan, search.progress, { matches, ...this.consumer.counts, errors }),
      );
  }
}
