// Temporary file names. If tsfind is killed, the user must be able to recognize a leftover file. So
// a temporary name keeps the original name and extension: `a.jpg` becomes
// `a.tsfind-aside-1f3c9b2e.jpg`.
import { randomBytes } from 'node:crypto';
import { type ByteString, fromByteString } from '../system/text';

const MAX_NAME_BYTES = 255;
const MARK = /\.tsfind-(aside|partial)-[0-9a-f]{8}(?=\.|$)/;

/**
 * Makes a temporary name. `use` gives the purpose: `aside` for a complete file that proof.ts
 * renames as a safety check, `partial` for an unfinished copy, and `probe` for an empty directory
 * that is created as a test. The name includes random digits, so that no file system can already
 * have the name in its cache.
 */
export function temporaryName(name: ByteString, use: 'aside' | 'partial' | 'probe'): ByteString {
  const extension = /(?<=.)\.[^.]{1,16}$/s.exec(name)?.[0] ?? '';
  const ending = `.tsfind-${use}-${randomBytes(4).toString('hex')}${extension}`;
  let end = Math.min(name.length - extension.length, MAX_NAME_BYTES - ending.length);
  // Some file systems refuse a name that ends in the middle of a UTF-8 character.
  while (end > 0 && /[\x80-\xbf]/.test(name.charAt(end))) end--;
  return name.slice(0, end) + ending;
}

/**
 * Returns advice for the user about a file that was left under a temporary name, or undefined for
 * any other name.
 */
export function adviceOnLeftover(name: ByteString): string | undefined {
  const use = MARK.exec(name)?.[1];
  if (use === 'partial')
    return 'an unfinished copy from a move that was cut off; it may be removed';
  return (
    use &&
    `set aside by a run that was cut off; rename it to ${fromByteString(name.replace(MARK, ''))}`
  );
}
