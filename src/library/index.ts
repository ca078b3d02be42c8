/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

// The library's public interface. Every export of this file must keep working in later releases.

export { type Kind, kind } from '../content/kinds';
export { mime } from '../content/mime-types';
export type { SummaryKey, Total } from '../content/totals';
export { test } from '../exec/test-filter';
export { and, type Filter, type FilterLike, filter, not, or } from '../filter/filter';
export {
  executable,
  inode,
  links,
  newer,
  newerFile,
  older,
  owner,
  perm,
  sameFile,
  size,
  type,
  unowned,
} from '../filter/metadata';
export { contains, ext, name, path } from '../filter/names';
export { broken, empty, linkTarget, readable, writable } from '../filter/probes';
export { pathRegex, regex } from '../filter/regex';
export type { Entry, EntryType } from '../model/entry';
export {
  type ErrorAction,
  type ErrorHandler,
  IncompleteScanError,
  ScanError,
} from '../model/errors';
export { defaultEngine } from '../read/engine';
export { OptionError } from '../system/errors';
export { type Scan, scan } from './builder';
export {
  type DirectoryHandle,
  type OpenDirOptions,
  openDir,
  readDir,
  readNames,
} from './directory';
export type { DuplicateGroup, Item } from './results';
export { mergeShards } from './shards';
export { filtered, merge, type Scanner, type SourceEntry, tap } from './stages';
export { type WalkAction, type WalkOptions, walk, walkSync } from './walk';
