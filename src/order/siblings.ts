// Orders that only rearrange the entries of a directory, so results still stream. They need each
// directory as one block.
import type { Step } from '../model/step';
import { type ByteString, toByteString } from '../system/text';

/** A run of digits sorts where a digit would, then by its length, then by its digits. */
function naturalKey(name: string): ByteString {
  return toByteString(name.toLowerCase()).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return `0${String.fromCharCode(digits.length)}${digits}`;
  });
}

/** A block comes in byte order, which the stable sort keeps for ties. */
export const sortNaturally: Step = {
  label: 'sort naturally',
  run(state) {
    const keys = new Array<ByteString>(state.block.count);
    for (const index of state.kept) keys[index] = naturalKey(state.block.name(index));
    const byKey = (a: number, b: number): number =>
      keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0;
    return state.rearrange((indexes) => indexes.toSorted(byKey));
  },
};

export const reverseSiblings: Step = {
  label: 'reverse',
  run: (state) => state.rearrange((indexes) => indexes.toReversed()),
};
