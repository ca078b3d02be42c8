import type { Scan } from '../builder';
import { causeOf, errnoOf, ScanError } from '../core/errors';
import { Batch } from '../core/flow';
import { compose, type Pipeline } from '../pipeline';
import { Output } from '../print/output';
import { countPrinter, type Printer, terminalPrinter } from '../print/printer';
import { RawPrinter } from '../print/raw-printer';
import { OutputError, writeAll } from '../print/write-all';
import { planRules } from '../rules';
import { describeStages } from './debug';
import { describeError, describeRun, say } from './messages';
import type { Query } from './query';
import { Status } from './status';
import { isTerminal, STDOUT } from './terminal';

/** The longest that a result waits in the buffer for others to join it. */
const FLUSH_AFTER_MS = 20;

/** One search, from its first result to its exit status. */
export class Run {
  private readonly output = new Output((bytes, length) => writeAll(STDOUT, bytes, length));
  private readonly onTerminal = isTerminal(STDOUT);
  private readonly pipeline: Pipeline;
  private matches = 0;
  private errors = 0;
  private flushDue: Promise<'flush'> | undefined = undefined;

  constructor(
    private readonly query: Query,
    search: Scan,
  ) {
    const { options } = search;
    const rules = planRules(options);
    this.pipeline = compose(options, 'assisting', rules);
    if (query.debug)
      describeStages(options, this.pipeline.plan, rules, query.mode?.value ?? 'paths').forEach(say);
  }

  async toEnd(): Promise<number> {
    try {
      await this.printResults(this.choosePrinter());
    } catch (error) {
      if (!(error instanceof OutputError)) throw error;
      // A reader that leaves, as `head` does, has had all it wanted.
      if (error.cause.code !== 'EPIPE') {
        say(`cannot write the output: ${causeOf(errnoOf(error.cause)).reason}`);
        this.errors++;
      }
    }
    this.conclude();
    return this.errors > 0 ? Status.incomplete : Status.complete;
  }

  private choosePrinter(): Printer {
    const { mode, terminator } = this.query;
    if (mode?.value === 'count') return countPrinter(this.output, terminator);
    if (this.onTerminal) return terminalPrinter(this.output, terminator);
    return new RawPrinter(this.output, terminator);
  }

  private async printResults(printer: Printer): Promise<void> {
    for (const item of this.pipeline.flow) {
      if (item instanceof Batch) {
        this.matches += item.size;
        printer.print(item);
      } else if (item instanceof ScanError) {
        this.report(item);
      } else {
        await this.flushWhileWaiting(item);
      }
    }
    printer.finish?.();
    this.output.flush();
  }

  private async flushWhileWaiting(pause: Promise<unknown>): Promise<void> {
    if (this.output.length > 0) {
      this.flushDue ??= new Promise((resolve) => setTimeout(resolve, FLUSH_AFTER_MS, 'flush'));
      if ((await Promise.race([this.flushDue, pause])) !== 'flush') return;
      this.flushDue = undefined;
      this.output.flush();
    }
    await pause;
  }

  private report(error: ScanError): void {
    this.output.flush(); // So that the message stands in its place where both streams meet.
    say(describeError(error));
    if (error.operation !== 'loop' && error.operation !== 'time') this.errors++;
  }

  private conclude(): void {
    const { query, pipeline, matches, errors } = this;
    if (this.onTerminal && matches === 0 && pipeline.progress.cutOff && !query.recursive?.value) {
      say('nothing at this level; add -r to look in subdirectories');
    }
    if (query.stats) say(describeRun(pipeline, matches, errors));
  }
}
