// Tracks which part of each glob pattern is still to be matched inside a directory. For example,
// inside `src`, the pattern `src/*.c` has `*.c` left. The remaining parts tell which names in the
// directory match, and which subdirectories may hold a match.
import type { Block } from '../model/block';
import type { Literal } from '../model/literals';
import { union, without } from '../model/selection';
import { STOP_EVERYWHERE, type Stops, stopAtLiteral } from '../model/stops';
import type { Component, PathMatcher } from './path-matchers';
import { HIDDEN } from './segments';

/**
 * A position in a glob pattern, such as just after `src/` in `src/*.c`. It holds the segment that
 * the next name in a path must match.
 */
interface Position extends Component {
  readonly id: number;
  readonly isIgnore: boolean;
  /**
   * Whether no `**` comes earlier in the pattern, so that this position applies at only one depth.
   */
  readonly isAtFixedDepth: boolean;
  /** Whether the pattern can end here: a name that matches this segment is a full match. */
  readonly completes: boolean;
  readonly confirm: PathMatcher['confirm'];
  /**
   * The positions in the pattern to continue from, after a directory's name matches this segment.
   */
  next: readonly Position[];
}

function hasExtension({ text, placement }: Literal): boolean {
  return text.includes('.', placement === 'whole' || placement === 'prefix' ? 1 : 0);
}

export class State {
  private cachedStops: Stops | undefined = undefined;

  private constructor(
    private readonly positions: readonly Position[],
    /**
     * A cache of this search's `State` objects. Directories share a `State` if the same parts of
     * the patterns remain to be matched. The `stops` getter then runs once for all of them.
     */
    private readonly known: Map<string, State>,
  ) {}

  static atTop(wanted: readonly PathMatcher[], ignored: readonly PathMatcher[]): State {
    const first: Position[] = [];
    let id = 0;
    for (const [number, { components, confirm }] of [...wanted, ...ignored].entries()) {
      const isIgnore = number >= wanted.length;
      const firstRepeat = components.findIndex((component) => component.repeats);
      let next: readonly Position[] = [];
      let completes = true;
      for (let at = components.length - 1; at >= 0; at--) {
        const { segment, repeats } = components[at];
        const isAtFixedDepth = firstRepeat < 0 || at < firstRepeat;
        const position: Position = {
          id: id++,
          segment,
          repeats,
          isIgnore,
          isAtFixedDepth,
          completes,
          confirm,
          next,
        };
        next = repeats ? [position, ...next] : [position];
        if (repeats) position.next = next;
        else completes = false;
      }
      first.push(...next);
    }
    return new State(first, new Map());
  }

  /** Whether anything in this directory, or below it, can match. */
  get isAlive(): boolean {
    return this.positions.some((position) => !position.isIgnore);
  }

  /**
   * Whether the search is unlikely to enter any subdirectory. True for `*.c`, for example, because
   * a name with an extension is seldom a directory.
   */
  get seemsLast(): boolean {
    return this.positions.every(
      ({ isIgnore, completes, repeats, next, segment }) =>
        isIgnore ||
        next.length === 0 ||
        (completes && !repeats && segment.literals.every(hasExtension)),
    );
  }

  below(name: string): State {
    const reached = new Set<Position>();
    for (const { segment, next } of this.positions) {
      if (next.length > 0 && segment.test(name)) for (const position of next) reached.add(position);
    }
    const positions = [...reached].sort((a, b) => a.id - b.id);
    const key = positions.map(({ id }) => id).join();
    const state = this.known.get(key) ?? new State(positions, this.known);
    this.known.set(key, state);
    return state;
  }

  /**
   * Whether `name` matches the next segment of any search pattern, counting only segments that come
   * before the pattern's first `**`. Ignore patterns are not tried.
   */
  asksFor(name: string): boolean {
    return this.positions.some(
      ({ isIgnore, isAtFixedDepth, segment }) => isAtFixedDepth && !isIgnore && segment.test(name),
    );
  }

  /**
   * Selects the entries whose names could lead to a match deeper down, as `src` does for `src/*.c`.
   * Does not check that the entries are directories.
   */
  leading(block: Block, indexes: readonly number[]): readonly number[] {
    let found: readonly number[] = [];
    for (const { isIgnore, next, segment } of this.positions) {
      if (found.length === indexes.length) break;
      if (!isIgnore && next.length > 0) found = union(found, segment.select(block, indexes));
    }
    return found;
  }

  /**
   * Selects the entries whose paths match a whole pattern. Tries the ignore patterns if `ofIgnored`
   * is true, and the search patterns if it is false.
   */
  completing(
    ofIgnored: boolean,
    block: Block,
    indexes: readonly number[],
    pathToRoot: string,
  ): readonly number[] {
    let found: readonly number[] = [];
    for (const { isIgnore, completes, segment, confirm } of this.positions) {
      if (found.length === indexes.length) break;
      if (!completes || isIgnore !== ofIgnored) continue;
      let taken = segment.select(block, indexes);
      if (confirm) {
        taken = without(taken, found).filter((index) =>
          confirm(pathToRoot + block.pathBelowRoot(index)),
        );
      }
      found = union(found, taken);
    }
    return found;
  }

  /**
   * Returns conditions that stop the directory reader from descending automatically into a
   * subdirectory that may be ignored or may need a different `State`. As a result, one `State` is
   * valid for a whole batch of entries from the reader.
   */
  get stops(): Stops {
    this.cachedStops ??= this.findStops();
    return this.cachedStops;
  }

  private findStops(): Stops {
    const lasting = new Set(this.positions.flatMap(({ repeats, next }) => (repeats ? next : [])));
    if (lasting.size < this.positions.length) return STOP_EVERYWHERE;
    const stops = new Set<Stops>();
    for (const { segment, repeats, isIgnore, completes, next } of this.positions) {
      if (repeats && segment.hidesDots) stops.add(stopAtLiteral(HIDDEN));
      if ((isIgnore && completes) || next.some((position) => !lasting.has(position)))
        for (const literal of segment.literals) stops.add(stopAtLiteral(literal));
    }
    return stops.has(STOP_EVERYWHERE) ? STOP_EVERYWHERE : [...stops].join('');
  }
}
