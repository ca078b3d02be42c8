import { Metadata } from '../core/metadata';
import type { Answer, Question } from '../core/question';
import type { ByteString } from '../core/text';
import type { FsSteps } from './fs-steps';
import { fetchRow } from './portable-metadata';

/** Answers for the names in the directory whose path, with its separator, is `prefix`. */
export function* answerByPath(
  prefix: ByteString,
  { kind, names, fields }: Question,
  isCancelled: () => boolean = () => false,
): FsSteps<Answer> {
  const metadata = Metadata.empty(fields, names.length);
  for (let row = 0; row < names.length && !isCancelled(); row++) {
    yield* fetchRow(metadata, row, prefix + names[row], kind === 'stat');
  }
  return { metadata };
}
