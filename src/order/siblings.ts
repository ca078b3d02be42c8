// Orders that only rearrange the entries of a directory, so results still stream. A step sorts a
// block that holds one whole directory.
import type { Step } from '../model/step-interface';
import { STOP_WHERE_NOT_ASCII } from '../model/stops';
import { type ByteString, toByteString } from '../system/text';

/** A run of digits sorts where a digit would, then by its length, then by its digits. */
function naturalKey(name: string): ByteString {
  return toByteString(name.toLowerCase()).replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return `0${String.fromCharCode(digits.length)}${digits}`;
  });
}

/**
 * The native reader sorts ASCII names itself, so that it can descend. Other names need Unicode's
 * rules. They come in byte order, which the stable sort keeps for ties.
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
