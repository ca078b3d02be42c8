import { OptionError } from '../core/errors';
import { linesOf, withoutByteOrderMark } from '../core/saved-text';
import type { ByteString } from '../core/text';

/** Roots are ended by NULs if there is one, and else stand one on a line. */
export function parseRootList(contents: ByteString): ByteString[] {
  const text = withoutByteOrderMark(contents);
  if (!text.includes('\0')) return linesOf(text).filter((line) => /[^ \t]/.test(line));

  const roots = text.split('\0').filter((root) => root !== '');
  // Read as a list, such text would be one root for each letter, and `/` among them.
  const letters = roots.filter((root) => root.length === 1);
  if (
    letters.length > 2 &&
    letters.length * 2 > roots.length &&
    letters.some((root) => '\n/\\'.includes(root))
  ) {
    throw new OptionError('it looks like UTF-16 without a byte-order mark; save it as UTF-8');
  }
  return roots;
}
