// Finds the addon's file for the command in a package. A single-file binary uses addon-embedded.ts
// instead, and the library addon-search.ts.
import { join } from 'node:path';
import { addonTarget } from './target';

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: (path: string) => void): void {
  load(join(__dirname, 'native', `${addonTarget()}.node`));
}
