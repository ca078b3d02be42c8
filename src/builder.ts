import { OptionError } from './core/errors';
import { toByteString } from './core/text';
import type { Filter } from './filter/filter';
import { deepestLevel, type SearchOptions } from './options';
import { checkEngine, type Engine } from './read/engine';

const MOST_WORKERS = 256;

function wholeNumber(value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range =
    most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  throw new OptionError(`expected a whole number ${range}`);
}

/** A search. Each method returns a new one, and throws an OptionError for a bad value. */
export class Scan {
  /** @internal */
  constructor(
    /** @internal */
    readonly options: SearchOptions,
  ) {}

  /** Adds roots. With none given the search is of the working directory. */
  in(...roots: string[]): Scan {
    return this.with({ roots: [...(this.options.roots ?? []), ...roots.map(toByteString)] });
  }

  flat(): Scan {
    return this.with({ recursive: false });
  }

  recursive(): Scan {
    return this.with({ recursive: true });
  }

  minDepth(depth: number): Scan {
    return this.with({ recursive: true, minDepth: wholeNumber(depth, 0) });
  }

  maxDepth(depth: number): Scan {
    return this.with({ recursive: true, maxDepth: wholeNumber(depth, 0) });
  }

  followSymlinks(): Scan {
    return this.with({ followSymlinks: true });
  }

  match(filter: Filter): Scan {
    return this.with({ filters: [...(this.options.filters ?? []), filter] });
  }

  unsorted(): Scan {
    return this.with({ unsorted: true });
  }

  workers(count: number): Scan {
    return this.with({ workers: wholeNumber(count, 1, MOST_WORKERS) });
  }

  engine(name: Engine): Scan {
    return this.with({ engine: checkEngine(name) });
  }

  private with(changes: SearchOptions): Scan {
    const options = { ...this.options, ...changes };
    const deepest = deepestLevel(options);
    if (options.minDepth !== undefined && options.minDepth > deepest) {
      throw new OptionError(
        `the minimum depth, ${options.minDepth}, is above the maximum, ${deepest}`,
      );
    }
    return new Scan(options);
  }
}

export function scan(): Scan {
  return new Scan({});
}
