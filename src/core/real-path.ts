// Paths with every link resolved.
import { realpathSync } from 'node:fs';
import type { ByteString } from './text';

function resolveLinks(path: Buffer): ByteString {
  return realpathSync.native(path, 'latin1');
}

/** Undefined if the path leads nowhere. */
export function realPathOf(path: Buffer): ByteString | undefined {
  try {
    return resolveLinks(path);
  } catch {
    return undefined;
  }
}

/** Of the directory that a search starts from. Throws if that is gone. */
export function realDirectory(base: ByteString): ByteString {
  return resolveLinks(Buffer.from(base || '.', 'latin1'));
}
