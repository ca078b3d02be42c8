// Lets a pattern match a name whose accented letters are in another Unicode normalization form.

import { Segment, STAR } from '../pattern/segment';
import { fromWindows1252 } from '../system/encodings';
import {
  type ByteString,
  fromByteString,
  hasInvalidBytes,
  isAscii,
  toByteString,
} from '../system/text';
import { parseWildcards } from './wildcards';

/**
 * How accented letters are compared. `bytes` compares exactly, as git does. `composedNames` first
 * converts names to NFC, as git does on macOS. `either` accepts both forms, and is used for ignore
 * files that git does not read.
 */
export type Accents = 'bytes' | 'composedNames' | 'either';

/**
 * The bytes that may differ between Unicode normalization forms of a name. A few ASCII characters
 * are included because non-ASCII characters normalize to them: the Kelvin sign becomes K.
 */
const UNCERTAIN = /[\x80-\xffKk;`]+/g;

function composed(bytes: ByteString): ByteString {
  return toByteString(fromByteString(bytes).normalize('NFC'));
}

/**
 * A file name pattern that accepts an accented letter in either Unicode form, composed or
 * decomposed. The inherited `text` field is a rough pattern that rejects most names quickly. In
 * `text`, a wildcard replaces the characters that may differ between forms: `café` becomes `caf*`.
 */
class AccentedSegment extends Segment {
  constructor(
    private readonly forComposedName: Segment,
    private readonly forBytes: Segment | undefined,
  ) {
    super(forComposedName.text.replace(UNCERTAIN, STAR), [], forComposedName.matchMode);
  }

  override get key(): string {
    return [this.forComposedName.key, this.forBytes?.key].join(STAR);
  }

  override get isByteLiteral(): boolean {
    return false;
  }

  override matches(name: ByteString): boolean {
    return this.forBytes?.matches(name) || this.forComposedName.matches(composed(name));
  }
}

/**
 * Like `parseWildcards`, but compares accents as `accents` says. With `either`, a pattern that is
 * not UTF-8 is also read as Windows-1252.
 */
export function parseWithAccents(
  pattern: ByteString,
  ignoresCase: boolean,
  accents: Accents,
): Segment[] | undefined {
  const written = parseWildcards(pattern, ignoresCase);
  if (accents === 'bytes' || isAscii(pattern) || !written) return written;
  const text = fromByteString(pattern);
  const isCodePage = accents === 'either' && hasInvalidBytes(text);
  if (!isCodePage && text.normalize('NFC') === text.normalize('NFD')) return written;

  const meant = isCodePage ? toByteString(fromWindows1252(pattern)) : composed(pattern);
  const segments = accents === 'either' ? parseWildcards(meant, ignoresCase) : written;
  if (segments?.length !== written.length) return written;
  return written.map((segment, at) =>
    isAscii(segment.text)
      ? segment
      : new AccentedSegment(segments[at], accents === 'either' ? segment : undefined),
  );
}
