// Files of rules that the user names.
import { OptionError } from '../core/errors';
import { readWholeFile } from '../core/read-file';
import { MAX_FILE_SIZE } from '../core/request';
import { locateForFs } from '../core/root-path';
import { type ByteString, fromByteString } from '../core/text';
import { parseRuleFile } from './rule-file';
import { savedRules } from './saved-rules';
import { Rank, Scope } from './scope';

export interface GivenFile {
  readonly path: ByteString;
  /** From `savedRules`. Without it, the file is read when the search starts. */
  readonly text: ByteString | undefined;
}

function readRules(base: ByteString, path: ByteString): ByteString {
  try {
    return savedRules(readWholeFile(locateForFs(base, path), MAX_FILE_SIZE).toString('latin1'));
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
