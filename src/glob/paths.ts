// Where the scan is rooted, and how its batches become the paths that the caller gets.
import { posix, sep } from 'node:path';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import type { Addon } from '../native/addon';
import { Output } from '../print/output';
import { RawPrinter } from '../print/raw-printer';
import { DASH_GUARD } from '../system/paths';
import type { Settings } from './options';
import type { NormalizedPatterns } from './patterns';

/** For a smaller batch, joining strings costs less than the printer's buffers. */
const MIN_ENTRIES_FOR_PRINTER = 64;

/** All searches print into one buffer, which is empty between batches. Hundreds of them may run at once. */
let shared: Output | undefined;
let sharedText = '';

export class PathMaker {
  /** Absolute, or relative to `cwd`. Empty for `cwd` itself. */
  readonly root: string;
  /** Set if the scan's paths are absolute and the results are not. */
  private readonly relativeTo: string | undefined;
  private printer: RawPrinter | undefined = undefined;

  constructor(
    { absolute }: Settings,
    { top, toCwd, toStart }: NormalizedPatterns,
    listsRoot: boolean,
    private readonly addon: Addon | undefined,
  ) {
    // The system would take `..` from where a link leads, and a pattern takes it from the path.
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
    // Printing the paths and splitting the text makes half as many objects as joining them.
    shared ??= new Output((bytes, length) => {
      sharedText += bytes.toString('utf8', 0, length);
    }, 256 * 1024);
    this.printer ??= new RawPrinter(shared, '\0', this.addon);
    this.printer.take(batch);
    shared.flush();
    const paths = sharedText.split('\0');
    sharedText = '';
    paths.pop();
    // In tree order, no name that starts with a dash comes after one that starts with a letter.
    const mayBeGuarded = !/^\w/.test(paths[0]) && paths[0][0] !== sep;
    return mayBeGuarded ? paths.map(unguarded) : paths;
  }
}

/** The scanner guards a leading dash for the sake of command lines. */
function unguarded(path: string): string {
  return path.startsWith(DASH_GUARD) ? path.slice(DASH_GUARD.length) : path;
}

/** `directory` ends with a slash. Neither has `.` or `..`. */
function relative(directory: string, path: string): string {
  let dots = '';
  for (let above = directory; ; dots += '../') {
    if (path.startsWith(above)) return dots + path.slice(above.length);
    if (`${path}/` === above) return dots.slice(0, -1) || '.';
    above = above.slice(0, above.slice(0, -1).lastIndexOf('/') + 1);
  }
}
