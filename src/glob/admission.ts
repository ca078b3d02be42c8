// Limits how many globs run at once. Build tools start hundreds together, and running a few at a
// time takes less time and far less memory.
import { clearTimeout, setTimeout } from '../system/event-loop';

const MAX_AT_ONCE = 32;
/**
 * If no glob finishes for this long, all waiting globs start, since the running globs may be stuck
 * on a mount that hangs.
 */
const MAX_WAIT_MS = 50;

let underWay = 0;
const waiting: (() => void)[] = [];
let timer: NodeJS.Timeout | undefined;

function admit(count: number): void {
  for (const start of waiting.splice(0, count)) {
    underWay++;
    start();
  }
  clearTimeout(timer);
  timer = waiting.length > 0 ? setTimeout(() => admit(waiting.length), MAX_WAIT_MS) : undefined;
}

export async function whenAdmitted<Result>(work: () => Promise<Result>): Promise<Result> {
  if (underWay < MAX_AT_ONCE) {
    underWay++;
  } else {
    await new Promise<void>((start) => {
      waiting.push(start);
      if (!timer) admit(0);
    });
  }
  try {
    return await work();
  } finally {
    underWay--;
    if (waiting.length > 0) admit(1);
  }
}
