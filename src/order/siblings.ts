// Sort orders that only rearrange the entries within each directory, so results still stream. The
// sorts here receive all entries of one directory at once.
import type { Step } from '../model/step-interface';
import { STOP_WHERE_NOT_ASCII } from '../model/stops';
import { type ByteString, toByteString } from '../system/text';

/**
 * Returns a name's key for natural sorting. A run of digits sorts among other characters where the
 * character `0` would. Two runs of digits are compared by length, ignoring leading zeros, and then
 * digit by digit.
 */
function naturalKey(name: string): ByteString {
  return toByteString(name.toLowerCase()).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return `0${String.fromCharCode(digits.length)}${digits}`;
  });
}

/**
 * Sorts a directory's entries in natural order (`a2` before `a10`). The addon does this itself if
 * all names are ASCII, so this code is for names that need Unicode rules. Names arrive in byte
 * order, which breaks ties.
 */
export const sortNaturally: Step = {
  label: 'sort naturally',
  stops: () => STOP_WHERE_NOT_ASCII,
  run(state) {
    if (state.block.directoryCount > 1) return undefined;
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
