import { Batch, type Flow } from '../core/flow';

/** Ends the flow with its `limit`th result, so that no later error is seen. */
export function* limited(flow: Flow, limit: number): Flow {
  let wanted = limit;
  if (wanted === 0) return;
  for (const item of flow) {
    if (item instanceof Batch && item.size >= wanted) {
      yield new Batch(item.block, item.selection, item.start, item.start + wanted);
      return;
    }
    if (item instanceof Batch) wanted -= item.size;
    yield item;
  }
}
