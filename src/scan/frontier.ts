import type { Slot } from '../read/reader';
import type { Visit } from './visit';

/**
 * The unfinished visits, in the order in which their results will be printed. A directory's
 * children take its place, so the order is kept without ever comparing two paths.
 */
export class Frontier {
  first: Visit | undefined = undefined;
  private readonly bySlot: (Visit | undefined)[] = [];
  private readonly freeSlots: Slot[] = [];
  private closedSlots: Slot[] = [];

  claimSlot(): Slot {
    return this.freeSlots.pop() ?? this.bySlot.push(undefined) - 1;
  }

  at(slot: Slot): Visit | undefined {
    return this.bySlot[slot];
  }

  insertBefore(visit: Visit, next: Visit | undefined): void {
    const previous = next?.previous;
    visit.previous = previous;
    visit.next = next;
    if (next) next.previous = visit;
    if (previous) previous.next = visit;
    else this.first = visit;
    this.bySlot[visit.slot] = visit;
  }

  remove(visit: Visit): void {
    const { previous, next } = visit;
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else this.first = next;
    visit.previous = undefined;
    visit.next = undefined;
    this.bySlot[visit.slot] = undefined;
    this.closedSlots.push(visit.slot);
  }

  /** The slots of the first visits. Giving them to the reader is what frees the closed ones. */
  rank(count: number): Slot[] {
    for (const slot of this.closedSlots) this.freeSlots.push(slot);
    this.closedSlots = [];
    const slots: Slot[] = [];
    for (let visit = this.first; visit && slots.length < count; visit = visit.next) {
      slots.push(visit.slot);
    }
    return slots;
  }
}
