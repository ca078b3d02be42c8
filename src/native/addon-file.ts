// Finds the addon's file when the command runs from the npm package. A single-file binary uses
// addon-embedded.ts instead, and the library uses addon-search.ts.
import { join } from 'node:path';
import { addonTarget } from './target';

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: (path: string) => void): void {
  load(join(__dirname, 'native', `${addonTarget()}.node`));
}
