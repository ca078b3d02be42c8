import { mapped } from '../core/arrays';
import { meansNoDescriptors } from '../core/errors';
import { type PackedNames, packTogether } from '../core/names';
import type { Question } from '../core/question';
import type { ByteString } from '../core/text';
import { type FsSteps, runBlocking, runInBackground } from './fs-steps';
import { type Findings, type PortableContext, PortableDirectory } from './portable-directory';
import { NO_PARENT, type Reader, type ReadOptions, type Reply, type Slot } from './reader';

/** No task starts while this many entries lie uncollected, so a slow consumer stops the scan. */
const UNCOLLECTED_ENTRIES = 32 * 1024;

type Task = 'list' | Question;

interface Tenant {
  readonly directory: PortableDirectory;
  task: Task | undefined;
  running: boolean;
}

function stepsOf({ directory }: Tenant, task: Task): FsSteps<Findings> {
  return task === 'list' ? directory.list() : directory.answer(task);
}

/** Spelled out, because spreading two objects into one is many times slower. */
function toReply(findings: Findings, names: PackedNames): Reply {
  const { slot, metadata, error, failedStep, more, identity } = findings;
  const { block, base, tableStart, count, typesPresent, isAscii } = names;
  return {
    slot,
    block,
    base,
    tableStart,
    count,
    typesPresent,
    metadata,
    error,
    failedStep,
    more,
    isAscii,
    microseconds: 0,
    identity,
  };
}

function lackedDescriptors({ error, failedStep }: Findings): boolean {
  return failedStep === 'open' && meansNoDescriptors(error);
}

/** The engine on node:fs. It schedules tasks as the native pool does, on libuv's threads. */
export class PortableReader implements Reader {
  private readonly context: PortableContext;
  private readonly blocks: boolean;
  private readonly tenants: (Tenant | undefined)[] = [];
  /** The most urgent is last. */
  private queue: Tenant[] = [];
  private finished: { directory: PortableDirectory; findings: Findings }[] = [];
  private finishedEntries = 0;
  private running = 0;
  private ceiling: number;
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(options: ReadOptions) {
    this.blocks = options.waiting === 'blocking';
    this.context = { options, streams: 0 };
    this.ceiling = options.workers;
  }

  open(slot: Slot, parent: Slot, name: ByteString): void {
    const directory =
      parent === NO_PARENT
        ? new PortableDirectory(this.context, slot, '')
        : this.tenant(parent).directory.child(slot, name);
    this.tenants[slot] = { directory, task: undefined, running: false };
  }

  list(slot: Slot): void {
    this.tenant(slot).task = 'list';
  }

  ask(slot: Slot, question: Question): void {
    this.tenant(slot).task = question;
  }

  close(slot: Slot): void {
    const tenant = this.tenant(slot);
    this.tenants[slot] = undefined;
    tenant.task = undefined;
    tenant.directory.closed = true;
    if (!tenant.running) tenant.directory.closeStream();
  }

  rank(slots: Slot[]): void {
    this.queue = mapped(slots, (slot) => this.tenant(slot)).reverse();
    if (!this.blocks) this.startTasks();
  }

  wait(): Promise<void> | undefined {
    if (this.blocks) {
      const next = this.takeTask();
      if (next) this.deliver(next.tenant, runBlocking(stepsOf(next.tenant, next.task)));
    }
    if (this.blocks || this.finished.length > 0 || this.failure) return undefined;
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  collect(receive: (reply: Reply) => void): void {
    if (this.failure) throw this.failure;
    const { finished } = this;
    this.finished = [];
    this.finishedEntries = 0;
    const packed = packTogether(mapped(finished, ({ findings }) => findings.entries));
    for (const [at, { directory, findings }] of finished.entries()) {
      if (!directory.closed) receive(toReply(findings, packed[at]));
    }
  }

  dispose(): void {
    for (const [slot, tenant] of this.tenants.entries()) if (tenant) this.close(slot);
    this.wake?.();
  }

  private tenant(slot: Slot): Tenant {
    return this.tenants[slot] as Tenant;
  }

  private takeTask(): { tenant: Tenant; task: Task } | undefined {
    for (let tenant = this.queue.pop(); tenant; tenant = this.queue.pop()) {
      const { task } = tenant;
      if (!task) continue; // It was started from an earlier ranking.
      tenant.task = undefined;
      return { tenant, task };
    }
    return undefined;
  }

  private startTasks(): void {
    while (this.running < this.ceiling && this.finishedEntries < UNCOLLECTED_ENTRIES) {
      const next = this.takeTask();
      if (!next) return;
      this.start(next.tenant, next.task);
    }
  }

  private start(tenant: Tenant, task: Task): void {
    const alone = this.ceiling === 1;
    tenant.running = true;
    this.running++;
    runInBackground(stepsOf(tenant, task), (error, findings) => {
      tenant.running = false;
      this.running--;
      if (tenant.directory.closed) {
        tenant.directory.closeStream();
      } else if (!findings) {
        this.failure = error;
        this.wake?.();
      } else if (lackedDescriptors(findings) && !alone) {
        // Narrow the pool and try again: only a task that fails on its own has really failed.
        this.ceiling = Math.max(1, Math.min(this.ceiling, this.running));
        tenant.task = task;
        this.queue.push(tenant);
      } else {
        this.deliver(tenant, findings);
      }
      // After a reply comes a new ranking. Starting many tasks then wakes libuv's threads once.
      if (this.finished.length === 0) this.startTasks();
    });
  }

  private deliver({ directory }: Tenant, findings: Findings): void {
    this.finished.push({ directory, findings });
    this.finishedEntries += findings.entries.length;
    // Whatever else finishes in this turn of the event loop is collected with it.
    if (this.wake) setImmediate(this.wake);
    this.wake = undefined;
  }
}
