import type { Folder } from '../core/folder';
import { Listing } from '../core/listing';
import { Field, Metadata } from '../core/metadata';
import type { Answer, Inquiry, Question } from '../core/question';
import { locate } from '../core/root-path';
import type { ByteString } from '../core/text';
import { Turns } from '../core/turns';
import { createReader, type Engine } from '../read/engine';
import { NO_PARENT, type Reader, type ReadOptions, type Reply } from '../read/reader';
import { Frontier } from './frontier';
import type { Progress } from './plan';
import { PoolSize } from './pool-size';
import { ReadAhead } from './read-ahead';
import { type Content, Visit } from './visit';

/** Roughly what a held listing costs beyond its names. */
const BYTES_PER_LISTING = 600;
const BYTES_PER_ENTRY = 16;

function weigh(listing: Listing): number {
  const { count, metadata } = listing;
  const names = listing.nameStart(count) - listing.nameStart(0);
  return BYTES_PER_LISTING + count * BYTES_PER_ENTRY + names + (metadata?.byteLength ?? 0);
}

/** An anchor is no directory of its own, so the reader knows its entries by their paths. */
function pathInAnchor({ base, segment }: Folder, name: ByteString): ByteString {
  return locate(base, segment + name);
}

function answerIn(reply: Reply, folder: Folder, { names, fields }: Question): Answer {
  if (reply.metadata) {
    const texts = new Listing(folder, reply, undefined);
    return { metadata: reply.metadata, text: (row) => texts.rawName(row) };
  }
  // The directory itself could not be reached, which is then the answer for every name in it.
  const metadata = Metadata.empty(fields, names.length);
  for (const row of names.keys()) metadata.set(row, Field.error, reply.error);
  return { metadata, text: () => '' };
}

/** Keeps the reader working on what will be printed first, and holds results until they are taken. */
export class Schedule {
  /** Told of each visit that has gained contents. */
  onDelivery: ((visit: Visit) => void) | undefined = undefined;
  private readonly reader: Reader;
  private readonly frontier = new Frontier();
  private readonly readAhead = new ReadAhead();
  private readonly poolSize: PoolSize;
  private readonly turns: Turns;
  private rankingIsStale = true;

  constructor(
    engine: Engine,
    options: ReadOptions,
    private readonly progress: Progress,
    private readonly onListing: (visit: Visit, reply: Reply) => void,
  ) {
    this.reader = createReader(engine, options);
    this.turns = new Turns(options.waiting === 'blocking');
    this.poolSize = new PoolSize(options.workers, options.mayAddWorkers);
  }

  get isIdle(): boolean {
    return !this.frontier.first;
  }

  /** A visit that is never listed, and whose entries are named by their paths. */
  addAnchor(folder: Folder, before: Visit | undefined): Visit {
    const visit = new Visit(this.frontier.claimSlot(), folder, undefined, 0);
    this.reader.open(visit.slot, NO_PARENT, '', false);
    this.frontier.insertBefore(visit, before);
    return visit;
  }

  /** Children must be added in the order of output, and before their parent's delivery. */
  addChild(parent: Visit, folder: Folder, origin: Listing, index: number, follow: boolean): Visit {
    const visit = new Visit(this.frontier.claimSlot(), folder, origin, index);
    const name = parent.origin ? folder.name : pathInAnchor(parent.folder, folder.name);
    this.reader.open(visit.slot, parent.slot, name, follow);
    this.reader.list(visit.slot);
    this.frontier.insertBefore(visit, parent);
    return visit;
  }

  /** Runs an inquiry up to its next question, and goes on with it when the answer arrives. */
  pursue(visit: Visit, inquiry: Inquiry, answer?: Answer): void {
    visit.inquiry = undefined;
    const step = answer ? inquiry.next(answer) : inquiry.next();
    if (step.done) return;
    visit.inquiry = inquiry;
    visit.question = step.value;
    const names = visit.origin
      ? step.value.names
      : step.value.names.map((name) => pathInAnchor(visit.folder, name));
    this.reader.ask(visit.slot, { ...step.value, names });
  }

  deliver(visit: Visit, contents: Content[], source?: Listing, more = false): void {
    visit.contents = visit.contents ? visit.contents.concat(contents) : contents;
    const weight = source && contents.length > 0 ? weigh(source) : BYTES_PER_LISTING;
    visit.entries += source?.count ?? 0;
    visit.weight += weight;
    this.readAhead.heldBytes += weight;
    if (more) this.reader.list(visit.slot);
    else this.finish(visit);
    this.onDelivery?.(visit);
  }

  /** The contents that have been delivered since the last call. */
  take(visit: Visit): Content[] | undefined {
    const { progress } = this;
    if (visit.entered && visit.contents) {
      if (visit.finished) progress.directories++;
      progress.entries += visit.entries;
    }
    return this.release(visit);
  }

  /** Forgets a visit and everything that was read ahead below it. */
  drop(visit: Visit): void {
    const doomed = [visit];
    for (let next = doomed.pop(); next; next = doomed.pop()) {
      for (const item of this.release(next) ?? []) if (item instanceof Visit) doomed.push(item);
      if (!next.finished) this.finish(next);
    }
    this.rankingIsStale = true;
  }

  /** Waits for replies and handles them. The frontier must not be empty. */
  *advance(): Generator<Promise<void>, void, void> {
    if (this.rankingIsStale || this.readAhead.canWiden) this.rank();
    this.progress.current = this.frontier.first?.folder;
    const pause = this.turns.during(this.reader.wait(!this.progress.isOnScreen));
    if (pause) yield pause;

    this.reader.collect(this.receive);
    this.rank();
  }

  dispose(): void {
    this.reader.dispose();
  }

  private readonly receive = (reply: Reply): void => {
    this.poolSize.observe(reply);
    const visit = this.frontier.at(reply.slot);
    if (!visit) return;
    const { inquiry, question } = visit;
    if (inquiry && question) this.pursue(visit, inquiry, answerIn(reply, visit.folder, question));
    else this.onListing(visit, reply);
  };

  private rank(): void {
    const { workers } = this.poolSize;
    this.progress.workers = Math.max(this.progress.workers, workers);
    this.reader.rank(
      this.frontier.rank(this.readAhead.window(this.frontier.first, workers)),
      workers,
    );
    this.rankingIsStale = false;
  }

  private finish(visit: Visit): void {
    visit.finished = true;
    this.frontier.remove(visit);
    this.reader.close(visit.slot);
  }

  private release(visit: Visit): Content[] | undefined {
    const { contents } = visit;
    this.readAhead.heldBytes -= visit.weight;
    visit.contents = undefined;
    visit.weight = 0;
    visit.entries = 0;
    return contents;
  }
}
