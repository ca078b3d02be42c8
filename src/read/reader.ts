// The one interface behind which the two engines hide.
import type { TypeSet } from '../core/entry-type';
import type { Identity } from '../core/identity';
import type { FieldSet, Metadata } from '../core/metadata';
import type { PackedNames } from '../core/names';
import type { Question } from '../core/question';
import type { ByteString } from '../core/text';

/** A small number, chosen by the caller, that names a directory from `open` to `close`. */
export type Slot = number;
export const NO_PARENT: Slot = -1;

/**
 * What the calling thread does while it waits: `blocking` sleeps, `async` returns to the event loop,
 * and `assisting` returns to it only when there is no local directory that it could read itself.
 */
export type Waiting = 'blocking' | 'assisting' | 'async';

export interface ReadOptions {
  readonly waiting: Waiting;
  readonly workers: number;
  /** Whether slow reads may raise that. */
  readonly mayAddWorkers: boolean;
  /** Whether names come in byte order. If not, a huge directory comes in pieces. */
  readonly sorted: boolean;
  /** The types of entry whose metadata comes with their listing. */
  readonly statTypes: TypeSet;
  readonly fields: FieldSet;
}

/** A listing, or the answer to a question. */
export interface Reply extends PackedNames {
  readonly slot: Slot;
  readonly metadata: Metadata | undefined;
  /** A negative errno, or 0. A failed read still brings the entries before the failure. */
  readonly error: number;
  readonly failedStep: 'open' | 'read';
  /** Whether another `list` would bring more entries. */
  readonly more: boolean;
  /** How long the task took, or 0 where the engine cannot tell that from queueing. */
  readonly microseconds: number;
  /** Meaningful in a directory's first piece, if it could be opened. */
  readonly identity: Identity;
}

/**
 * A directory has at most one task at a time, from `list` or `ask`, and each task gets one reply.
 * No task starts before it is ranked.
 */
export interface Reader {
  /** With NO_PARENT the slot stands for the working directory, and its children's names are paths. */
  open(slot: Slot, parent: Slot, name: ByteString, follow: boolean): void;
  list(slot: Slot): void;
  ask(slot: Slot, question: Question): void;
  /** Drops its task; its children stay usable. The slot is free again after the next `rank`. */
  close(slot: Slot): void;
  /** Which tasks to start, most urgent first. It replaces the last ranking. */
  rank(slots: Slot[], workers: number): void;
  /**
   * Until there is something to collect. Returns no promise if it blocked or need not wait.
   * Without `mayAssist`, the calling thread reads nothing itself meanwhile.
   */
  wait(mayAssist: boolean): Promise<void> | undefined;
  collect(receive: (reply: Reply) => void): void;
  /** Cancels everything, and settles a pending `wait`. */
  dispose(): void;
}
