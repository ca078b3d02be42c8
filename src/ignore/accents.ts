// Lets a pattern match a name whose accents are spelled with other bytes.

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
 * How accents are compared. Git compares `bytes`, or on macOS the pattern as it is with
 * `composedNames`. In the user's own files `either` spelling matches the other.
 */
export type Accents = 'bytes' | 'composedNames' | 'either';

/** Bytes that another spelling may lack. The three ASCII characters have twins, such as U+212A. */
const UNCERTAIN = /[\x80-\xffKk;`]+/g;

function composed(bytes: ByteString): ByteString {
  return toByteString(fromByteString(bytes).normalize('NFC'));
}

/**
 * Its own text has a star for whatever may be spelled another way. Stop conditions and candidates
 * come from that text, so they hold for every spelling.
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

/** Like `parseWildcards`. With `either`, a pattern that is not UTF-8 is also read as Windows-1252. */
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
