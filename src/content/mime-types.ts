// Detects the MIME types of files from their contents, using the signatures in the file-type
// package.
import {
  and,
  Cost,
  Filter,
  type FilterOptions,
  type LatePredicate,
  renamed,
} from '../filter/filter';
import { checkedAlternatives, parseTextGlob } from '../filter/glob';
import { applyLate } from '../filter/late';
import { type } from '../filter/metadata';
import type { Block } from '../model/block';
import { mimeTypes } from '../model/columns';
import { TypeCode } from '../model/entry';
import { ScanError } from '../model/errors';
import type { Flow } from '../model/flow';
import { BASIC_FIELDS, Field, fieldSet } from '../model/metadata';
import { rangeOf } from '../model/request';
import { type List, textsIn } from '../model/validation';
import type { Requester } from '../read/requester';
import { isVanished } from '../system/errors';
import { readError } from './cloud';
import { isText } from './text';

const CONCURRENCY = 64;
/**
 * The size of the first read, which covers the signature of nearly every format. A zip file, or an
 * audio file with a large ID3 tag, needs further reads.
 */
const FIRST_READ_SIZE = 4100;
const LATER_READ_SIZE = 64 * 1024;

/**
 * Maps the MIME names of the `file-type` package to the names that file(1) prints, where they
 * differ. A pattern may match either name.
 */
const FILE_SPELLINGS: Record<string, string> = {
  'application/rtf': 'text/rtf',
  'application/x-deb': 'application/vnd.debian.binary-package',
  'application/x-rar-compressed': 'application/x-rar',
  'application/x-unix-archive': 'application/x-archive',
  'application/xml': 'text/xml',
  'audio/aiff': 'audio/x-aiff',
  'audio/wav': 'audio/x-wav',
  'image/apng': 'image/png',
  'image/x-icon': 'image/vnd.microsoft.icon',
  'video/matroska': 'video/x-matroska',
  'video/MP1S': 'video/mpeg',
  'video/MP2P': 'video/mpeg',
  'video/mp2t': 'video/MP2T',
  'video/vnd.avi': 'video/x-msvideo',
};

/**
 * MIME types of binary formats. These types are never reported for a file that looks like text,
 * because a text file could begin by chance with a short signature such as `BM` or `MZ`.
 */
const BINARY_TYPES = /^(?:image|audio|video|font)\/|x-msdownload|x-shockwave-flash/;
/**
 * Matches the start of an SVG file: an `svg` element preceded only by a byte-order mark,
 * declarations, comments and a document type.
 */
const SVG_START =
  /^[^<\s]{0,3}(?:\s|<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->|<!DOCTYPE[^>[]*(?:\[[^\]]*\]\s*)?>)*<svg[\s>]/;

/**
 * A failed read. The class distinguishes I/O errors from the file-type package's own errors, which
 * only mean a damaged file.
 */
class ContentReadError extends Error {
  constructor(readonly errno: number) {
    super();
  }
}

/**
 * The subset of Blob that the file-type package uses. Only one range of the file is in memory at a
 * time.
 */
class LazyBlob {
  size = 0;
  private start = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    private readonly requester: Requester,
    private readonly block: Block,
    private readonly index: number,
  ) {}

  async load(offset: number, length: number): Promise<Buffer> {
    const { requester, block, index } = this;
    const range = rangeOf(block, [index], offset, length);
    const fields = BASIC_FIELDS | fieldSet(Field.size);
    const { metadata, bytes } = await requester.request(block, [index], {
      kind: 'readRange',
      range,
      fields,
    });
    if (metadata.error(0)) throw new ContentReadError(metadata.error(0));
    [this.start, this.held] = [offset, bytes(0)];
    // Files in /proc report a size of 0, so also count the bytes that were read.
    this.size = Math.max(metadata.get(0, Field.size), offset + this.held.length);
    return this.held;
  }

  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBufferLike> } {
    const arrayBuffer = async (): Promise<ArrayBufferLike> => {
      if (start < this.start || end > this.start + this.held.length)
        await this.load(start, Math.max(end - start, LATER_READ_SIZE));
      return new Uint8Array(this.held.subarray(start - this.start, end - this.start)).buffer;
    };
    return { arrayBuffer };
  }
}

let fileType: Promise<typeof import('file-type/core')> | undefined;

async function detect(blob: LazyBlob): Promise<string> {
  // Import the file-type package before reading any file, because the reads may leave no free
  // descriptor for the import.
  fileType ??= import('file-type/core');
  const { fileTypeFromBlob } = await fileType;
  const start = await blob.load(0, FIRST_READ_SIZE);
  if (start.length === 0) return 'inode/x-empty';
  // Recognize gzip here. file-type would unpack the file to look for a tar archive, which gets the
  // same MIME type anyway.
  if (start.length > 2 && start.readUIntBE(0, 3) === 0x1f8b08) return 'application/gzip';

  const found = await fileTypeFromBlob(blob as unknown as Blob).catch((error) => {
    if (error instanceof ContentReadError) throw error;
  });
  const signed = found?.mime.split(';')[0];
  if (!isText(start)) return signed ?? 'application/octet-stream';
  if (SVG_START.test(start.toString('latin1'))) return 'image/svg+xml';
  return signed && !BINARY_TYPES.test(signed) ? signed : 'text/plain';
}

/** Detects and caches a file's MIME type. Returns undefined if the file has vanished. */
async function fetchMimeType(
  requester: Requester,
  block: Block,
  index: number,
): Promise<string | ScanError | undefined> {
  if (mimeTypes.has(block, index)) return mimeTypes.get(block, index);
  try {
    const detected = await detect(new LazyBlob(requester, block, index));
    mimeTypes.set(block, index, FILE_SPELLINGS[detected] ?? detected);
    return mimeTypes.get(block, index);
  } catch (error) {
    if (!(error instanceof ContentReadError)) throw error;
    mimeTypes.set(block, index, undefined);
    if (isVanished(error.errno)) return undefined;
    return readError({ block, index }, error.errno);
  }
}

/**
 * Detects the MIME type of each result that is a regular file.
 * @internal
 */
export function withMimeTypes(flow: Flow, requester: Requester): Flow {
  const fetch = async (block: Block, index: number) => {
    const isFile = block.type(index) === TypeCode.file;
    const found = isFile ? await fetchMimeType(requester, block, index) : undefined;
    return { passes: true, error: found instanceof ScanError ? found : undefined };
  };
  return applyLate(flow, fetch, CONCURRENCY);
}

function spellingsOf(mimeType: string): string[] {
  return [
    mimeType,
    ...Object.keys(FILE_SPELLINGS).filter((other) => FILE_SPELLINGS[other] === mimeType),
  ];
}

/**
 * Matches regular files whose detected MIME type matches any of these globs, such as `image/jpeg`
 * or `video/*`. A glob without a `/`, such as `image`, matches all subtypes.
 */
export function mime(...patterns: List<string>): Filter {
  const given = textsIn('a type, such as image/jpeg', patterns);
  const globs = given
    .flatMap(checkedAlternatives)
    .flatMap((list) => list.split(','))
    .map((text) => parseTextGlob(/[/*]/.test(text) ? text : `${text}/*`, false));
  const bind = ({ search }: FilterOptions): LatePredicate => {
    async function check(block: Block, index: number) {
      const found = await fetchMimeType(search?.requester as Requester, block, index);
      if (typeof found !== 'string') return found;
      return spellingsOf(found).some((name) => globs.some((glob) => glob.matches(name)));
    }
    return { dependsOn: 'entry', check, concurrency: CONCURRENCY };
  };
  const label = `mime(${given.join(', ')})`;
  return renamed(
    label,
    and(
      renamed(label, type('file')),
      new Filter(label, { kind: 'late', cost: Cost.mimeType, bind }),
    ),
  );
}
