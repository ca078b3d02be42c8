// Steps that keep the walk out of a directory that is still listed.
import type { BlockState, Step } from '../core/block-state';
import { BASIC_FIELDS, Field, fieldSet } from '../core/metadata';
import type { Task } from '../core/request';
import { STOP_AT_OTHER_DEVICES, STOP_EVERYWHERE } from '../core/stops';

function* stopAtMountPoints(state: BlockState): Task {
  const { block } = state;
  const holes = state.holes();
  const unknown = holes.filter((index) => !block.metadata?.has(index));
  const devices = new Map<number, number>();
  if (unknown.length > 0) {
    // A stat, unlike an open, does not wake an automounter.
    const fields = BASIC_FIELDS | fieldSet(Field.device);
    const { metadata } = yield { ...state.request('device', unknown), fields };
    for (const [row, index] of unknown.entries()) {
      if (metadata.has(row)) devices.set(index, metadata.get(row, Field.device));
    }
    yield* state.fetchMetadata(unknown.filter((index) => !devices.has(index)));
  }
  for (const index of holes) {
    const device = devices.get(index) ?? state.metadata.get(index, Field.device);
    if (device !== block.parent(index).identity?.device) state.doNotEnter(index);
  }
}

export const stayOnFileSystem: Step = {
  label: 'oneFileSystem',
  why: () => 'is on another file system (--one-file-system)',
  stops: () => STOP_AT_OTHER_DEVICES,
  run: (state) => (state.block.mayHaveHoles ? stopAtMountPoints(state) : undefined),
};

export const pruneMatches: Step = {
  label: 'prune',
  why: () => 'matches, and so is not entered (--prune)',
  stops: () => STOP_EVERYWHERE,
  run(state) {
    for (const index of state.matches ?? state.kept) {
      if (state.block.isHole(index)) state.doNotEnter(index);
    }
    return undefined;
  },
};
