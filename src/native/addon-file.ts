// Where the addon comes from in a package. A single-file binary is built with addon-embedded.ts instead.
import { join } from 'node:path';

/** Calls `load` with the path of the addon. */
export function withAddonFile(load: (path: string) => void): void {
  load(join(__dirname, 'native', `${process.platform}-${process.arch}.node`));
}
