import { OptionError } from './core/errors';
import { type FilterLike, toFilter } from './filter/logic';
import type { ErrorHandler } from './library/error-policy';
import { ScanResults } from './library/results';
import { callable, type PathLike, pathBytes, wholeNumber } from './library/values';
import { refuseContradictions, type SearchOptions } from './options';
import { checkEngine, type Engine } from './read/engine';

const MOST_WORKERS = 256;

/**
 * A search. Each method returns a new one and leaves this one as it was. A bad value or a
 * contradiction throws an OptionError.
 */
export class Scan extends ScanResults {
  /** Adds roots. If this is never called, the search is of the working directory. */
  in(...roots: (PathLike | readonly PathLike[])[]): Scan {
    return this.#with({ roots: [...(this.options.roots ?? []), ...roots.flat().map(pathBytes)] });
  }

  /** Lists one level, which is the default. */
  flat(): Scan {
    return this.#with({ recursive: false });
  }

  recursive(): Scan {
    return this.#with({ recursive: true });
  }

  /** Implies `recursive`. A root's children have depth 1, and 0 lists the root too. */
  minDepth(depth: number): Scan {
    return this.#with({ recursive: true, minDepth: wholeNumber(depth, 0) });
  }

  /** Implies `recursive`. */
  maxDepth(depth: number): Scan {
    return this.#with({ recursive: true, maxDepth: wholeNumber(depth, 0) });
  }

  /** Treats a link as what it points to. */
  followSymlinks(): Scan {
    return this.#with({ followSymlinks: true });
  }

  /** Lists only regular files. */
  files(): Scan {
    return this.#only('file');
  }

  /** Lists only directories. */
  directories(): Scan {
    return this.#only('dir');
  }

  /** Lists only what passes all of these filters, and those of earlier calls. */
  match(...filters: FilterLike[]): Scan {
    return this.#with({ filters: [...(this.options.filters ?? []), ...filters.map(toFilter)] });
  }

  /** Gives results as they are found. */
  unsorted(): Scan {
    return this.#with({ unsorted: true });
  }

  /** How many directories are read at once, from 1 to 256. */
  workers(count: number): Scan {
    return this.#with({ workers: wholeNumber(count, 1, MOST_WORKERS) });
  }

  engine(name: Engine): Scan {
    return this.#with({ engine: checkEngine(name) });
  }

  /** Ends the scan at once, by throwing the signal's reason. */
  signal(signal: AbortSignal): Scan {
    if (typeof signal?.throwIfAborted !== 'function')
      throw new OptionError('expected an AbortSignal');
    return this.#with({ signal });
  }

  /** Without a handler, the scan goes on and throws all of its errors together at the end. */
  onError(handler: ErrorHandler): Scan {
    return this.#with({ onError: callable('onError', handler) });
  }

  #only(type: 'file' | 'dir'): Scan {
    if ((this.options.only ?? type) !== type) {
      throw new OptionError('files() and directories() exclude each other');
    }
    return this.#with({ only: type });
  }

  #with(changes: SearchOptions): Scan {
    const options = { ...this.options, ...changes };
    refuseContradictions(options);
    return new Scan(options);
  }
}

/** Starts a search: of the working directory, one level deep, until told otherwise. */
export function scan(): Scan {
  return new Scan({});
}
