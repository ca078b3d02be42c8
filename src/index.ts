/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

// The public interface. Whatever is exported here is kept working in every later release.
export { type Scan, scan } from './builder';
export type { Entry } from './core/entry';
export type { EntryType } from './core/entry-type';
export { IncompleteScanError, OptionError, ScanError } from './core/errors';
export type { Filter } from './filter/filter';
export { and, type FilterLike, filter, not, or } from './filter/logic';
export { executable, links, newer, newerFile, older, owner, perm, size } from './filter/metadata';
export { contains, ext, name } from './filter/name';
export { path } from './filter/path';
export { broken, empty } from './filter/probes';
export { pathRegex, regex } from './filter/regex';
export { type } from './filter/type';
export {
  type DirectoryHandle,
  type OpenDirOptions,
  openDir,
  readDir,
  readNames,
} from './library/directory';
export type { SourceEntry } from './library/entry-filter';
export type { ErrorAction, ErrorHandler } from './library/error-policy';
export type { Item } from './library/results';
export { filtered, merge, type Scanner, tap } from './library/stages';
export { type WalkAction, type WalkOptions, walk, walkSync } from './library/walk';
