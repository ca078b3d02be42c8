import { realpathSync } from 'node:fs';
import { Batch } from '../core/flow';
import { identityKey } from '../core/identity';
import type { Listing } from '../core/listing';
import { BASIC_FIELDS, IDENTITY_FIELDS } from '../core/metadata';
import type { Inquiry } from '../core/question';
import { locate, type RootPath, splitRoot } from '../core/root-path';
import type { Root } from './roots';

interface Sighting {
  listedAs?: 'root' | 'entry';
}

/** The directory that really holds a root, and its name there. */
function truePlace({ path, listing, directoryKey }: Root): RootPath {
  // Only a directory can be spelled without its name (`.`, `link/`). A link is its own entry.
  if (!directoryKey || listing.followed) return path;
  try {
    return splitRoot(
      realpathSync.native(
        Buffer.from(locate(listing.folder.base, path.parent + path.name), 'latin1'),
        'latin1',
      ),
    );
  } catch {
    return path; // Reading it will fail as well, and say why.
  }
}

/**
 * Keeps a root that is itself listed from also being listed under another root. An entry is known by
 * its directory and its name: two hard links to one file are different entries.
 */
export class Repeats {
  private readonly byDirectory = new Map<string, Map<string, Sighting>>();
  private readonly byAnchor = new Map<Listing, Sighting>();

  static *among(roots: readonly Root[]): Inquiry<Repeats> {
    const places = roots.map(truePlace);
    const names = places.map(({ parent }) => parent || '.');
    const { metadata } = yield { kind: 'stat', names, fields: BASIC_FIELDS | IDENTITY_FIELDS };

    const repeats = new Repeats();
    for (const [row, { name }] of places.entries()) {
      if (!metadata.has(row)) continue;
      const key = identityKey(metadata.identity(row));
      const sightings = repeats.byDirectory.get(key) ?? new Map<string, Sighting>();
      const sighting = sightings.get(name) ?? {};
      repeats.byDirectory.set(key, sightings.set(name, sighting));
      repeats.byAnchor.set(roots[row].listing, sighting);
    }
    return repeats;
  }

  /** The batch without what was listed before. Batches must come in the order of output. */
  firstOccurrences(batch: Batch): Batch | undefined {
    const { listing } = batch;
    const asRoot = this.byAnchor.get(listing);
    if (asRoot) {
      if (asRoot.listedAs) return undefined;
      asRoot.listedAs = 'root';
      return batch;
    }

    const { identity } = listing.folder;
    const sightings = identity && this.byDirectory.get(identityKey(identity));
    if (!sightings) return batch;
    const indexes = batch.indexes().filter((index) => {
      const sighting = sightings.get(listing.rawName(index));
      if (sighting) sighting.listedAs ??= 'entry';
      return sighting?.listedAs !== 'root';
    });
    return indexes.length > 0 ? new Batch(listing, indexes) : undefined;
  }
}
