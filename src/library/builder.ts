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
 * A search. Each method returns a new one and leaves this one as it was. A bad value or a
 * contradiction throws an OptionError.
 */
export class Scan extends ScanResults {
  /** Adds roots. If this is never called, the search is of the working directory. */
  in(...roots: List<PathLike>): Scan {
    return this.#with({ roots: [...(this.options.roots ?? []), ...roots.flat().map(pathBytes)] });
  }

  /**
   * Adds the roots in a list, one on a line or ended by NULs. It takes the list's contents, not a
   * path.
   */
  rootsFrom(list: string | Uint8Array): Scan {
    const roots = parseRootList(contentBytes(list));
    return this.#with({ roots: [...(this.options.roots ?? []), ...roots] });
  }

  /** Behaves as if this were the working directory. */
  baseDirectory(path: PathLike): Scan {
    return this.#with({ base: pathBytes(path) });
  }

  /** Gives absolute paths. Links in them are not resolved. */
  absolute(): Scan {
    return this.#with({ absolute: true });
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
    if (depth === Number.POSITIVE_INFINITY) return this.recursive();
    return this.#with({ recursive: true, maxDepth: wholeNumber(depth, 0) });
  }

  /** Treats a link as what it points to. */
  followSymlinks(): Scan {
    return this.#with({ followSymlinks: true });
  }

  /** Enters each directory once, by the first path to it in tree order. */
  unique(): Scan {
    return this.#with({ unique: true });
  }

  /** Lists mount points, but does not enter them. */
  oneFileSystem(): Scan {
    return this.#with({ oneFileSystem: true });
  }

  /** Neither lists nor enters what matches. A trailing `/` means directories only. */
  exclude(...patterns: List<string>): Scan {
    const globs = patterns.flat();
    for (const glob of globs) {
      requireText('a glob', [glob]);
      checkedAlternatives(glob);
    }
    return this.#with({ excludes: [...(this.options.excludes ?? []), ...globs] });
  }

  /** Neither lists nor enters a directory that holds an entry of this name. */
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

  /** Skips `.git`, and what git's ignore rules and `.ignore` files match. */
  gitignore(): Scan {
    return this.#with({ gitignore: true });
  }

  /** Adds rules in gitignore syntax, anchored at each root. Given `contents`, it reads no file. */
  ignoreFile(file: PathLike, contents?: string | Uint8Array): Scan {
    const given = {
      path: pathBytes(file),
      text: contents === undefined ? undefined : normalizeIgnoreFile(contentBytes(contents)),
    };
    return this.#with({ ignoreFiles: [...(this.options.ignoreFiles ?? []), given] });
  }

  /** Does not enter a directory that passed the filters. */
  prune(): Scan {
    return this.#with({ prune: true });
  }

  /**
   * A directory that passes the filters is one result, and nothing in it is listed. Its `size` is that of
   * the regular files below it, also for `size()`, the order and `summary()`.
   */
  whole(): Scan {
    return this.#with({ whole: true, prune: true });
  }

  /** Sizes are the space in use, as du counts it, in place of lengths. */
  diskUsage(): Scan {
    return this.#with({ diskUsage: true });
  }

  /**
   * Searches only one of `count` parts, numbered from 1, which share nothing. The directories at level
   * `depth` are dealt out.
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

  /** Lists only what passes all of these filters, and those of earlier calls. */
  match(...filters: List<FilterLike>): Scan {
    return this.#with({
      filters: [...(this.options.filters ?? []), ...filters.flat().map(toFilter)],
    });
  }

  /** Makes all patterns ignore case, whatever their own default. */
  ignoreCase(): Scan {
    return this.#with({ caseSensitive: false });
  }

  caseSensitive(): Scan {
    return this.#with({ caseSensitive: true });
  }

  /** The time field that time filters and sorting use; `modified` unless set. */
  time(timeField: TimeField): Scan {
    return this.#with({ timeField: oneOf(TIME_FIELDS, timeField) });
  }

  /** `path` and `natural` follow the tree and stream; the others must first see all results. */
  sort(key: Sort): Scan {
    return this.#with({ sort: oneOf(SORTS, key) });
  }

  reverse(): Scan {
    return this.#with({ reverse: true });
  }

  /** Gives a directory after its contents. */
  childrenFirst(): Scan {
    return this.#with({ childrenFirst: true });
  }

  /** Gives only the first results, and stops as soon as they are known. */
  limit(count: number): Scan {
    return this.#with({ limit: wholeNumber(count, 0) });
  }

  /**
   * Gives only the files whose contents equal those of an earlier result. The limit applies to these.
   * Folders that a program manages, such as a trash folder or `.git`, are passed over.
   */
  extraCopies(): Scan {
    return this.#with({ copies: 'extra' });
  }

  /**
   * Protects directories, by whatever path they are reached: nothing in them is a result. A search for
   * copies reads them too, and their files come first in their groups.
   */
  keep(...directories: List<PathLike>): Scan {
    const paths = directories.flat().map(pathBytes);
    if (paths.includes('')) throw new OptionError('expected a directory');
    return paths.length > 0 ? this.#with({ keep: [...(this.options.keep ?? []), ...paths] }) : this;
  }

  /** Gives results as they are found. */
  unsorted(): Scan {
    return this.#with({ unsorted: true });
  }

  /** How many directories are read at once, from 1 to 256. Without it, slow reads grow the pool. */
  workers(count: number): Scan {
    return this.#with({ workers: wholeNumber(count, 1, MAX_WORKERS) });
  }

  engine(name: Engine): Scan {
    return this.#with({ engine: checkEngine(name) });
  }

  /** Ends the scan at once, by throwing the signal's reason. */
  signal(signal: AbortSignal | undefined): Scan {
    if (signal === undefined) return this;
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
    checkConsistency(options);
    return new Scan(options);
  }
}

/** Starts a search of these roots, or of the working directory. It lists one level until told otherwise. */
export function scan(...roots: List<PathLike>): Scan {
  return roots.length > 0 ? new Scan({}).in(...roots) : new Scan({});
}
