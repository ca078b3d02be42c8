// Looks the roots up, and packs them into blocks, so that they pass through the same steps as all
// other entries.
import { type Block, type NamedEntry, packBlock } from '../core/block';
import type { Note } from '../core/block-state';
import { Directory } from '../core/directory';
import { TypeCode, typeOfMode } from '../core/entry-type';
import { errnoNamed, meansDangling, systemError } from '../core/errors';
import type { Identity } from '../core/identity';
import { Field, IDENTITY_FIELDS, Metadata } from '../core/metadata';
import type { Task } from '../core/request';
import { IMPLIED_ROOT, locate, locateForFs, splitRoot } from '../core/root-path';
import { type ByteString, fromByteString } from '../core/text';
import type { Location } from './identity';
import type { ScanPlan } from './plan';

/** Roots are scanned so many at a time, so that the rest cost little more than their names. */
const GROUP_SIZE = 4096;
/** Beyond every system's limit: Windows takes 32,767 characters. */
const MAX_PATH_BYTES = 128 * 1024;

export interface RootGroup {
  /** The roots that exist. */
  readonly block: Block;
  /** Each comes before the root at that index of the block. */
  readonly failures: readonly { before: number; path: ByteString; errno: number }[];
}

/** Says whether a directory is a root for the first time. */
type RootCheck = (identity: Identity, location: Location) => boolean;

function* resolveGroup(
  paths: readonly ByteString[],
  plan: ScanPlan,
  isNew?: RootCheck,
): Task<RootGroup> {
  const { base, followSymlinks } = plan;
  const names = paths.map((path) => (path.length > MAX_PATH_BYTES ? '' : locate(base, path)));
  const fields = plan.fields | IDENTITY_FIELDS;
  const { metadata: own } = yield { kind: 'lstat', names, fields };
  const isLink = (row: number): boolean => typeOfMode(own.get(row, Field.mode)) === TypeCode.link;
  const targets = names.some((_, row) => isLink(row))
    ? (yield { kind: 'stat', names, fields }).metadata
    : own;

  const entries: NamedEntry[] = [];
  const failures: RootGroup['failures'][number][] = [];
  const metadata = Metadata.empty(plan.fields, paths.length);
  const followed = new Set<number>();
  const parentRows = new Map<ByteString, number>();
  for (let row = 0; row < paths.length; row++) {
    const path = paths[row];
    // Where links are followed, the step that follows them reports a target out of reach.
    const targetFailed = !followSymlinks && isLink(row) && !meansDangling(targets.error(row));
    let errno = own.error(row) || (targetFailed ? targets.error(row) : 0);
    if (path.length > MAX_PATH_BYTES) errno = errnoNamed('ENAMETOOLONG');
    if (errno) failures.push({ before: entries.length, path, errno });
    if (own.error(row)) continue;

    const isDirectory = typeOfMode(targets.get(row, Field.mode)) === TypeCode.dir;
    if (isDirectory && isNew?.(targets.identity(row), () => locateForFs(base, path)) === false)
      continue;
    const { parent, name } = plan.roots ? splitRoot(path) : IMPLIED_ROOT;
    if (!parentRows.has(parent)) parentRows.set(parent, parentRows.size);
    if (isDirectory && isLink(row)) followed.add(entries.length);
    metadata.copyRow(entries.length, isDirectory ? targets : own, row);
    const type = typeOfMode(metadata.get(entries.length, Field.mode));
    entries.push({ name, type, parentRow: parentRows.get(parent) });
  }

  const parents = parentRows.size > 0 ? [...parentRows.keys()] : [''];
  const anchors = parents.map((parent) => new Directory(undefined, parent, parent, base));
  const block = packBlock(anchors, entries, metadata);
  block.followed = followed;
  return { block, failures };
}

/** Where there are several roots, a directory for which `isNew` is false is left out. */
export function* resolveRoots(plan: ScanPlan, isNew: RootCheck): Task<RootGroup[]> {
  const { roots = [IMPLIED_ROOT.name] } = plan;
  const groups: RootGroup[] = [];
  for (let start = 0; start < roots.length; start += GROUP_SIZE) {
    const paths = roots.slice(start, start + GROUP_SIZE);
    groups.push(yield* resolveGroup(paths, plan, roots.length > 1 ? isNew : undefined));
  }
  return groups;
}

/** A directory is only entered, unless the depth limit asks for the roots too. */
export function isListedRoot(block: Block, index: number, minDepth: number): boolean {
  return minDepth === 0 || block.type(index) !== TypeCode.dir;
}

export function notesOn({ failures }: RootGroup): Note[] {
  return failures.map(({ before, path, errno }) => ({
    before,
    error: systemError(fromByteString(path), 0, 'stat', errno),
  }));
}
