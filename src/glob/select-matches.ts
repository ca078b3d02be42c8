// The scanner's two steps for a glob. The first step selects entries by name, and the second
// selects by type after links are followed.
import type { Directory } from '../model/directory';
import { TypeCode, type TypeSet } from '../model/entry';
import { union, without } from '../model/selection';
import type { BlockState, Step } from '../model/step-interface';
import type { Stops } from '../model/stops';
import { type ByteString, fromByteString } from '../system/text';
import type { Settings } from './options';
import type { State } from './states';

export class PatternStep implements Step {
  readonly label = 'patterns';
  private readonly states = new WeakMap<Directory, State>();
  /** The entry types that may turn out to be directories. */
  private readonly enterable: TypeSet;

  constructor(
    private readonly atRoot: State,
    /**
     * The path to the scan's root, such as `src/lib/` for the pattern `src/lib/*.ts`. It is
     * relative to `cwd`, or to the highest ancestor of `cwd` that a pattern reaches (as with
     * `../`). Ends with a slash unless empty.
     */
    private readonly pathToRoot: string,
    followsLinks: boolean,
  ) {
    this.enterable =
      (1 << TypeCode.dir) | (1 << TypeCode.unknown) | (followsLinks ? 1 << TypeCode.link : 0);
  }

  stops(directory: Directory): Stops {
    return this.stateOf(directory).stops;
  }

  /**
   * Keeps only the entries that match or may lead to a match, so that no stat is spent on
   * irrelevant links.
   */
  run(blockState: BlockState): undefined {
    const { block, kept } = blockState;
    const { pathToRoot } = this;
    const state = this.stateOf(block.top);
    const mayEnter =
      block.mayHaveHoles || block.mayHold(TypeCode.link) || block.mayHold(TypeCode.unknown);
    const closed = (mayEnter ? block.ofTypes(this.enterable, kept) : []).filter(
      (index) => block.type(index) !== TypeCode.dir || block.isHole(index),
    );
    const leading = state.leading(block, closed);
    const matches = state.completing(false, block, kept, pathToRoot);

    blockState.matches = matches;
    blockState.kept = union(matches, leading);
    blockState.exclude(state.completing(true, block, blockState.kept, pathToRoot));
    for (const index of without(closed, leading)) blockState.doNotEnter(index);
    for (const index of leading) this.states.set(block.parent(index), state);
  }

  /**
   * Whether the scan may enter `name` even if it is a symbolic link to an ancestor, which forms a
   * loop. Only the segments before a pattern's first `**` may follow such a link. Each trip round
   * the loop uses up one of those segments, so the scan still ends.
   */
  readonly countsAsRoot = (parent: Directory, name: ByteString): boolean =>
    this.states.get(parent)?.asksFor(fromByteString(name)) ?? false;

  /**
   * Returns a `State`, which says how much of each pattern the path to `directory` has matched.
   * `directory` is the top of a subtree that is being read. The `run` method must already have
   * stored the `State` of the parent directory.
   */
  private stateOf(directory: Directory): State {
    let state = this.states.get(directory);
    if (state) return state;
    const above = this.states.get(directory.parent as Directory);
    state = above ? above.below(fromByteString(directory.name)) : this.atRoot;
    this.states.set(directory, state);
    return state;
  }
}

/**
 * The step that selects entries by type. A link to a directory is entered but not listed. A link to
 * anything else counts as a file.
 */
export function typeStep({ onlyFiles, onlyDirectories }: Settings, listsRoot: boolean): Step {
  const directories = onlyDirectories || !onlyFiles ? 1 << TypeCode.dir : 0;
  const types = directories | (onlyDirectories ? 0 : 1 << TypeCode.file);
  function run(state: BlockState): undefined {
    const { block, kept, matches = kept, errors, notEntered } = state;
    const { followed } = block;
    if (block.firstDepth === 0) {
      state.matches = block.ofTypes(listsRoot ? directories : 0, kept);
    } else if (followed) {
      state.matches = matches.filter((index) =>
        followed.has(index)
          ? !onlyDirectories && block.type(index) !== TypeCode.dir
          : types & (1 << block.type(index)),
      );
    } else {
      state.matches = block.ofTypes(types, matches);
    }
    // Drop the error for a symbolic link loop if the scan would not have entered the link anyway.
    for (const [index, { operation }] of errors ?? [])
      if (operation === 'loop' && notEntered?.has(index)) errors?.delete(index);
  }
  return { label: 'types', run };
}
