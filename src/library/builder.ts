import { type FilterLike, toFilter } from '../filter/filter';
import { checkedAlternatives } from '../filter/glob';
import type { ErrorHandler } from '../model/errors';
import { TIME_FIELDS, type TimeField } from '../model/metadata';
import {
  callable,
  contentBytes,
  type List,
  oneOf,
  type PathLike,
  pathBytes,
  requireText,
  wholeNumber,
} from '../model/validation';
import { SORTS, type Sort } from '../order/sort';
import { checkEngine, type Engine } from '../read/engine';
import { checkConsistency, type SearchOptions } from '../search/options';
import { OptionError } from '../system/errors';
import { normalizeIgnoreFile, parseRootList } from '../system/user-files';
import { ScanResults } from './results';

const MAX_WORKERS = 256;
const MAX_SHARDS = 2 ** 31 - 1;
const DEFAULT_SHARD_DEPTH = 2;

/**
 * An immutable description of a search. Each method returns a new `Scan`. A bad value or a
 * contradiction throws an OptionError.
 */
export class Scan extends ScanResults {
  /**
   * Adds roots, which are the paths to search. If this is never called, the working directory is
   * searched.
   */
  in(...roots: List<PathLike>): Scan {
    return this.#with({ roots: [...(this.options.roots ?? []), ...roots.flat().map(pathBytes)] });
  }

  /**
   * Adds the roots from a list whose paths are separated by newlines or NULs. Pass the list's
   * contents, not the path of a file.
   */
  rootsFrom(list: string | Uint8Array): Scan {
    const roots = parseRootList(contentBytes(list));
    return this.#with({ roots: [...(this.options.roots ?? []), ...roots] });
  }

  /** Makes the search behave as if `path` were the working directory. */
  baseDirectory(path: PathLike): Scan {
    return this.#with({ base: pathBytes(path) });
  }

  /** Makes the results absolute paths. Symbolic links in the paths are not resolved. */
  absolute(): Scan {
    return this.#with({ absolute: true });
  }

  /** Lists only the entries directly inside each root, which is the default. */
  flat(): Scan {
    return this.#with({ recursive: false });
  }

  recursive(): Scan {
    return this.#with({ recursive: true });
  }

  /**
   * Lists only entries at this depth or deeper, and implies `recursive`. A root's children have
   * depth 1, so depth 0 lists the root too.
   */
  minDepth(depth: number): Scan {
    return this.#with({ recursive: true, minDepth: wholeNumber(depth, 0) });
  }

  /** Lists only entries at this depth or shallower, and implies `recursive`. */
  maxDepth(depth: number): Scan {
    if (depth === Number.POSITIVE_INFINITY) return this.recursive();
    return this.#with({ recursive: true, maxDepth: wholeNumber(depth, 0) });
  }

  /** Follows symbolic links, so that each link is treated as its target. */
  followSymlinks(): Scan {
    return this.#with({ followSymlinks: true });
  }

  /**
   * Enters each directory only once. If several paths lead to a directory, the first path in tree
   * order wins.
   */
  unique(): Scan {
    return this.#with({ unique: true });
  }

  /** Lists mount points, but does not enter them. */
  oneFileSystem(): Scan {
    return this.#with({ oneFileSystem: true });
  }

  /**
   * Neither lists nor enters the entries that match these globs. A trailing `/` means directories
   * only.
   */
  exclude(...patterns: List<string>): Scan {
    const globs = patterns.flat();
    for (const glob of globs) {
      requireText('a glob', [glob]);
      checkedAlternatives(glob);
    }
    return this.#with({ excludes: [...(this.options.excludes ?? []), ...globs] });
  }

  /** Neither lists nor enters a directory that holds an entry with any of these names. */
  excludeContaining(...markers: List<string>): Scan {
    const names = markers.flat();
    if (names.some((name) => typeof name !== 'string' || /^\.{0,2}$|[/\0]/.test(name))) {
      throw new OptionError('expected the name of an entry, such as CACHEDIR.TAG');
    }
    return this.#with({ markers: [...(this.options.markers ?? []), ...names] });
  }

  /** Neither lists nor enters names that begin with a dot. */
  noHidden(): Scan {
    return this.#with({ noHidden: true });
  }

  /** Skips `.git`, and the entries that are ignored by git's rules or by `.ignore` files. */
  gitignore(): Scan {
    return this.#with({ gitignore: true });
  }

  /**
   * Adds the rules of a file in gitignore syntax, anchored at each root. If `contents` is given,
   * the file is not read.
   */
  ignoreFile(file: PathLike, contents?: string | Uint8Array): Scan {
    const given = {
      path: pathBytes(file),
      text: contents === undefined ? undefined : normalizeIgnoreFile(contentBytes(contents)),
    };
    return this.#with({ ignoreFiles: [...(this.options.ignoreFiles ?? []), given] });
  }

  /** Lists a matching directory without searching inside it, as find's `-prune` does. */
  prune(): Scan {
    return this.#with({ prune: true });
  }

  /**
   * Treats each matching directory as a single result, and lists nothing inside it. The result's
   * `size` is the total of the regular files below the directory. The `size()` filter, sorting and
   * `summary()` use that total too.
   */
  whole(): Scan {
    return this.#with({ whole: true, prune: true });
  }

  /** Measures sizes as the space used on disk, as du does, instead of as file lengths. */
  diskUsage(): Scan {
    return this.#with({ diskUsage: true });
  }

  /**
   * Splits the search into `count` disjoint shards, and searches only one of them. `number` selects
   * the shard, starting at 1. The directories at level `depth` are divided among the shards.
   */
  shard(number: number, count: number, depth: number = DEFAULT_SHARD_DEPTH): Scan {
    wholeNumber(count, 1, MAX_SHARDS);
    return this.#with({
      shard: { number: wholeNumber(number, 1, count), count, depth: wholeNumber(depth, 1) },
    });
  }

  /** Lists only regular files. */
  files(): Scan {
    return this.#only('file');
  }

  /** Lists only directories. */
  directories(): Scan {
    return this.#only('dir');
  }

  /** Lists only the entries that pass all of these filters, and the filters of earlier calls. */
  match(...filters: List<FilterLike>): Scan {
    return this.#with({
      filters: [...(this.options.filters ?? []), ...filters.flat().map(toFilter)],
    });
  }

  /**
   * Makes all patterns ignore case, even the kinds of pattern that are case-sensitive by default.
   */
  ignoreCase(): Scan {
    return this.#with({ caseSensitive: false });
  }

  caseSensitive(): Scan {
    return this.#with({ caseSensitive: true });
  }

  /** Chooses which timestamp the time filters and sorting use. The default is `modified`. */
  time(timeField: TimeField): Scan {
    return this.#with({ timeField: oneOf(TIME_FIELDS, timeField) });
  }

  /**
   * Sets the order of the results. With `path` and `natural`, results stream in the order of the
   * tree. The other keys may have to wait for the whole scan.
   */
  sort(key: Sort): Scan {
    return this.#with({ sort: oneOf(SORTS, key) });
  }

  reverse(): Scan {
    return this.#with({ reverse: true });
  }

  /** Lists each directory after its contents. */
  childrenFirst(): Scan {
    return this.#with({ childrenFirst: true });
  }

  /** Returns only the first `count` results, and stops as soon as they are known. */
  limit(count: number): Scan {
    return this.#with({ limit: wholeNumber(count, 0) });
  }

  /**
   * Lists only the files whose contents equal those of an earlier result. `limit` applies to the
   * extra copies. Folders that a program manages, such as a trash folder or `.git`, are skipped.
   */
  extraCopies(): Scan {
    return this.#with({ copies: 'extra' });
  }

  /**
   * Keeps everything inside these directories out of the results, even if it is reached by another
   * path. A search for duplicates still reads the files in these directories, and puts each such
   * file first in its group of duplicates.
   */
  keep(...directories: List<PathLike>): Scan {
    const paths = directories.flat().map(pathBytes);
    if (paths.includes('')) throw new OptionError('expected a directory');
    return paths.length > 0 ? this.#with({ keep: [...(this.options.keep ?? []), ...paths] }) : this;
  }

  /** Returns results as they are found, in no fixed order. */
  unsorted(): Scan {
    return this.#with({ unsorted: true });
  }

  /**
   * Sets how many directories are read at once, from 1 to 256. By default, the number grows while
   * reads are slow.
   */
  workers(count: number): Scan {
    return this.#with({ workers: wholeNumber(count, 1, MAX_WORKERS) });
  }

  engine(name: Engine): Scan {
    return this.#with({ engine: checkEngine(name) });
  }

  /** Sets an AbortSignal. Aborting ends the scan at once, and the scan throws the signal's reason. */
  signal(signal: AbortSignal | undefined): Scan {
    if (signal === undefined) return this;
    if (typeof signal?.throwIfAborted !== 'function')
      throw new OptionError('expected an AbortSignal');
    return this.#with({ signal });
  }

  /**
   * Sets the handler for errors. Without a handler, the scan continues and throws all its errors
   * together at the end.
   */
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
    checkConsistency(options);
    return new Scan(options);
  }
}

/**
 * Starts a search of these roots, or of the working directory. By default the search lists only one
 * level.
 */
export function scan(...roots: List<PathLike>): Scan {
  return roots.length > 0 ? new Scan({}).in(...roots) : new Scan({});
}
