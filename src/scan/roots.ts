import { TypeCode, typeOfMode } from '../core/entry-type';
import { meansDangling, type ScanError, systemError } from '../core/errors';
import { Folder } from '../core/folder';
import { Listing } from '../core/listing';
import { Field, type FieldSet, IDENTITY_FIELDS, Metadata } from '../core/metadata';
import { packNames } from '../core/names';
import type { Inquiry } from '../core/question';
import { IMPLIED_ROOT, locateForFs, type RootPath, splitRoot } from '../core/root-path';
import { fromByteString } from '../core/text';
import type { ScanPlan } from './plan';
import type { DirectoryMap } from './sameness';

/** A root that exists, as the only entry of its anchor. */
export interface Root {
  readonly path: RootPath;
  readonly listing: Listing;
  readonly isDirectory: boolean;
}

/**
 * Finds out what each root is. Where there are several, directories are entered in `directories`,
 * and one that is there already is left out.
 */
export function* resolveRoots(
  { roots: typed, base, followSymlinks }: ScanPlan,
  entryFields: FieldSet,
  directories: DirectoryMap<true>,
): Inquiry<(Root | ScanError)[]> {
  const names = typed ?? [IMPLIED_ROOT.name];
  if (names.length === 0) return [];
  const fields = entryFields | IDENTITY_FIELDS;
  const { metadata: own } = yield { kind: 'lstat', names, fields };
  const isLink = (row: number): boolean => typeOfMode(own.get(row, Field.mode)) === TypeCode.link;
  const targets = names.some((_, row) => isLink(row))
    ? (yield { kind: 'stat', names, fields }).metadata
    : own;

  const roots: (Root | ScanError)[] = [];
  for (const [row, name] of names.entries()) {
    // Where links are followed, the rule that follows them reports a target out of reach.
    const targetFailed = !followSymlinks && isLink(row) && !meansDangling(targets.error(row));
    const errno = own.error(row) || (targetFailed ? targets.error(row) : 0);
    if (errno) roots.push(systemError(fromByteString(name), 0, 'stat', errno));
    if (own.error(row)) continue;

    const isDirectory = typeOfMode(targets.get(row, Field.mode)) === TypeCode.dir;
    if (isDirectory && names.length > 1) {
      const location = (): Buffer => locateForFs(base, name);
      if (directories.get(targets.identity(row), location)) continue;
      directories.set(targets.identity(row), location, true);
    }

    const path = typed ? splitRoot(name) : IMPLIED_ROOT;
    const metadata = Metadata.empty(entryFields, 1);
    metadata.copyRow(0, isDirectory ? targets : own, row);
    const type = typeOfMode(metadata.get(0, Field.mode));
    const anchor = new Folder(undefined, path.parent, path.parent, base);
    const listing = new Listing(anchor, packNames([{ name: path.name, type }]), metadata);
    if (isDirectory && isLink(row)) listing.followed = new Set([0]);
    roots.push({ path, listing, isDirectory });
  }
  return roots;
}
