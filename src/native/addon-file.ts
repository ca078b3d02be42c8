// Finds the addon's file in a package. A single-file binary uses addon-embedded.ts instead.
import { join } from 'node:path';

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: (path: string) => void): void {
  load(join(__dirname, 'native', `${process.platform}-${process.arch}.node`));
}
