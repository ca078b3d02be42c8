import { OptionError } from '../core/errors';
import { MAX_FILE_SIZE } from '../core/request';
import { linesOf, withoutByteOrderMark } from '../core/saved-text';
import type { ByteString } from '../core/text';

export const TOO_LARGE = `larger than the limit of ${MAX_FILE_SIZE >> 20} MiB`;

/** Git's own files are read to the byte. All others are taken however an editor saved them. */
export function savedRules(contents: ByteString): ByteString {
  if (contents.length > MAX_FILE_SIZE) throw new OptionError(TOO_LARGE);
  const text = withoutByteOrderMark(contents);
  if (text.includes('\0'))
    throw new OptionError('not text, or UTF-16 without a byte-order mark; save it as UTF-8');
  return linesOf(text).join('\n');
}
