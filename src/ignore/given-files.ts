// Files of rules that the user names.
import { OptionError } from '../core/errors';
import { LARGEST_FILE } from '../core/question';
import { readWholeFile } from '../core/read-file';
import { locate } from '../core/root-path';
import { linesOf, withoutByteOrderMark } from '../core/saved-text';
import { type ByteString, fromByteString } from '../core/text';
import { REASONS } from './files';
import { parseRuleFile } from './rule-file';
import { Rank, Scope } from './scope';

export interface GivenFile {
  readonly path: ByteString;
  /** From `savedRules`. Without it, the file is read when the search starts. */
  readonly text: ByteString | undefined;
}

/** Git's own files are read to the byte. All others are taken however an editor saved them. */
export function savedRules(contents: ByteString): ByteString {
  if (contents.length > LARGEST_FILE) throw new OptionError(REASONS.EFBIG);
  const text = withoutByteOrderMark(contents);
  if (text.includes('\0'))
    throw new OptionError('not text, or UTF-16 without a byte-order mark; save it as UTF-8');
  return linesOf(text).join('\n');
}

function readRules(base: ByteString, path: ByteString): ByteString {
  try {
    return savedRules(
      readWholeFile(Buffer.from(locate(base, path), 'latin1'), LARGEST_FILE).toString('latin1'),
    );
  } catch (error) {
    throw new OptionError(`${fromByteString(path)}: ${(error as Error).message}`);
  }
}

export function scopeOfGiven(given: readonly GivenFile[], base: ByteString): Scope {
  return given.reduce(
    (scope, { path, text }) =>
      scope.with(
        Rank.given,
        parseRuleFile(text ?? readRules(base, path), fromByteString(path), false),
      ),
    new Scope(),
  );
}
