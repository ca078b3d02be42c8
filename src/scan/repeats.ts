import { Batch } from '../core/flow';
import type { Listing } from '../core/listing';
import { BASIC_FIELDS, IDENTITY_FIELDS } from '../core/metadata';
import type { Inquiry } from '../core/question';
import { realPathOf } from '../core/real-path';
import { locateForFs, type RootPath, splitRoot } from '../core/root-path';
import type { Root } from './roots';
import { DirectoryMap, locationOf, type Sameness } from './sameness';

interface Sighting {
  listedAs?: 'root' | 'entry';
}

/** The directory that really holds a root, and its name there. */
function truePlace({ path, listing }: Root): RootPath {
  // Only these are spelled without their names. A link is its own entry.
  if (path.name !== '.' && path.name !== '..') return path;
  const real = realPathOf(locateForFs(listing.folder.base, path.parent + path.name));
  // Without one, reading it will fail as well, and say why.
  return real === undefined ? path : splitRoot(real);
}

/**
 * Keeps a root that is itself listed from also being listed under another root. An entry is known by
 * its directory and its name: two hard links to one file are different entries.
 */
export class Repeats {
  private readonly byAnchor = new Map<Listing, Sighting>();

  private constructor(private readonly byDirectory: DirectoryMap<Map<string, Sighting>>) {}

  static *among(roots: readonly Root[], sameness: Sameness): Inquiry<Repeats> {
    const places = roots.map(truePlace);
    const names = places.map(({ parent }) => parent || '.');
    const { metadata } = yield { kind: 'stat', names, fields: BASIC_FIELDS | IDENTITY_FIELDS };

    const repeats = new Repeats(new DirectoryMap(sameness));
    for (const [row, { name }] of places.entries()) {
      if (!metadata.has(row)) continue;
      const identity = metadata.identity(row);
      const location = (): Buffer => locateForFs(roots[row].listing.folder.base, names[row]);
      const sightings = repeats.byDirectory.get(identity, location) ?? new Map<string, Sighting>();
      const sighting = sightings.get(name) ?? {};
      repeats.byDirectory.set(identity, location, sightings.set(name, sighting));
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
    const sightings = identity && this.byDirectory.get(identity, locationOf(listing.folder));
    if (!sightings) return batch;
    const indexes = batch.indexes().filter((index) => {
      const sighting = sightings.get(listing.rawName(index));
      if (sighting) sighting.listedAs ??= 'entry';
      return sighting?.listedAs !== 'root';
    });
    return indexes.length > 0 ? new Batch(listing, indexes) : undefined;
  }
}
