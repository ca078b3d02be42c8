// Chooses the root of a glob's scan, and turns the scan's batches into the paths that the caller
// gets.
import { posix, sep } from 'node:path';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import type { Addon } from '../native/addon';
import { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { DASH_GUARD } from '../system/paths';
import type { Settings } from './options';
import type { NormalizedPatterns } from './patterns';

/**
 * For a batch with fewer entries than this, building each path as a string costs less than printing
 * all paths into a buffer with `RawPrinter`.
 */
const MIN_ENTRIES_FOR_PRINTER = 64;

/**
 * One output buffer for all globs, since hundreds may run at once. The buffer is empty between
 * batches.
 */
let shared: Output | undefined;
let sharedText = '';

export class PathMaker {
  /** The scan's root, as an absolute path or relative to `cwd`. Empty for `cwd` itself. */
  readonly root: string;
  /**
   * The directory to make results relative to. Set only if the scan produces absolute paths and the
   * caller wants relative paths.
   */
  private readonly relativeTo: string | undefined;
  private printer: RawPrinter | undefined = undefined;

  constructor(
    { absolute }: Settings,
    { top, toCwd, toStart }: NormalizedPatterns,
    listsRoot: boolean,
    private readonly addon: Addon | undefined,
  ) {
    // If a pattern reaches above `cwd`, give the scan an absolute root without `..`. In a glob
    // pattern, `link/..` means the directory that holds `link`, but the operating system would
    // resolve it to the parent of the link's target.
    const isAbsolute = absolute || toCwd.length > 0 || listsRoot;
    this.root = isAbsolute ? `${[...top, ...toStart].join('/')}/` : toStart.join('/');
    const hasRelativeForm = isAbsolute && !absolute && top.length > 0;
    this.relativeTo = hasRelativeForm ? `${[...top, ...toCwd].join('/')}/` : undefined;
  }

  pathsOf(batch: Batch): string[] {
    const { block, selection, start } = batch;
    const { relativeTo } = this;
    if (block.firstDepth === 0)
      return [relativeTo ? posix.relative(relativeTo, this.root) || '.' : this.root];

    let paths = this.printed(batch);
    if (sep !== '/') paths = paths.map((path) => path.replaceAll(sep, '/'));
    if (relativeTo) paths = paths.map((path) => relative(relativeTo, path));
    if (!block.mayHold(TypeCode.dir)) return paths;
    for (let at = 0; at < paths.length; at++) {
      if (block.type(selection[start + at]) === TypeCode.dir && paths[at] !== '.') paths[at] += '/';
    }
    return paths;
  }

  private printed(batch: Batch): string[] {
    const { block } = batch;
    if (batch.size < MIN_ENTRIES_FOR_PRINTER)
      return batch.indexes().map((index) => unguarded(block.wellFormedPath(index)));
    // Print all paths into one string and split it. This creates half as many objects as building
    // each path separately.
    shared ??= new Output((bytes, length) => {
      sharedText += bytes.toString('utf8', 0, length);
    }, 256 * 1024);
    this.printer ??= new RawPrinter(shared, '\0', this.addon);
    this.printer.take(batch);
    shared.flush();
    const paths = sharedText.split('\0');
    sharedText = '';
    paths.pop();
    // The printer puts `./` before a path that starts with a dash. Paths are sorted, and `-` sorts
    // before letters and digits. So if the first path starts with a letter or digit, no path has
    // that prefix.
    const mayBeGuarded = !/^\w/.test(paths[0]) && paths[0][0] !== sep;
    return mayBeGuarded ? paths.map(unguarded) : paths;
  }
}

/** Removes the `./` that the scanner puts before a leading dash to make paths safe on command lines. */
function unguarded(path: string): string {
  return path.startsWith(DASH_GUARD) ? path.slice(DASH_GUARD.length) : path;
}

/**
 * Returns `path` relative to `directory`, which must end with a slash. Neither argument may contain
 * `.` or `..`.
 */
function relative(directory: string, path: string): string {
  let dots = '';
  for (let above = directory; ; dots += '../') {
    if (path.startsWith(above)) return dots + path.slice(above.length);
    if (`${path}/` === above) return dots.slice(0, -1) || '.';
    above = above.slice(0, above.slice(0, -1).lastIndexOf('/') + 1);
  }
}
