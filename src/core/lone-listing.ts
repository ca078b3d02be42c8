import { Folder } from './folder';
import { Listing } from './listing';
import { packNames } from './names';
import { type RootPath, splitRoot } from './root-path';
import type { ByteString } from './text';

/** A listing of one entry that is known only by its path, as if found `depth` levels below a root. */
export function loneListing(
  path: ByteString,
  type: number,
  depth: number,
  base: ByteString = '',
): Listing {
  const { name, parent } = splitRoot(path);
  const ancestors: RootPath[] = [];
  let above = parent;
  while (ancestors.length < depth) {
    const ancestor = splitRoot(above);
    ancestors.unshift(ancestor);
    above = ancestor.parent;
  }
  let folder = new Folder(undefined, above, above, base);
  for (const ancestor of ancestors) folder = new Folder(folder, ancestor.name, ancestor.segment);
  return new Listing(folder, packNames([{ name, type }]), undefined);
}
