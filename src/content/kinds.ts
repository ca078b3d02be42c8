// The kinds of file, such as image or video, which are decided by the extension.
import {
  and,
  Cost,
  type Fetch,
  Filter,
  or,
  type Predicate,
  renamed,
  textFilter,
} from '../filter/filter';
import { type } from '../filter/metadata';
import { fetching } from '../filter/probes';
import type { Block } from '../model/block';
import { firstBytes } from '../model/columns';
import { TypeCode } from '../model/entry';
import { selectorOf } from '../model/selection';
import type { Step } from '../model/step-interface';
import { type List, textsIn } from '../model/validation';
import { OptionError } from '../system/errors';
import { isText } from './text';

export const KINDS = ['image', 'video', 'audio', 'document', 'archive', 'code', 'font'] as const;
export type Kind = (typeof KINDS)[number];

/**
 * The extensions that the mime-db package lacks, or whose MIME type does not show the kind of file.
 * All other media extensions come from mime-db.
 */
const OWN_EXTENSIONS: Record<Kind, string> = {
  image: `3fr arq arw bay cr2 cr3 crw cur dcr erf fff hdr hif icns iiq k25 kdc mef mos mpo mrw nef nrw orf pef psb
    qoi raf raw rw2 rwl sr2 srf srw x3f xcf dcm gpr insp j2c j2k jpm jpgm ori`,
  video:
    '360 3gpp 3gp2 braw crm divx dv h265 hevc insv lrf lrv m2t m2ts mlv mxf nev ogm osv r3d rm rmvb tod',
  audio: '3ga ac3 aax alac ape dff dsf m4p m4r mpc tta w64 wv',
  document: `adoc azw azw3 csv djv djvu doc docm docx dot dotx epub fb2 markdown md mobi numbers odg odp ods odt
    org ott oxps pages pdf pot potx pps ppsx ppt pptm pptx ps rst rtf tex tsv txt wpd xls xlsb xlsm xlsx xps
    cbr cbz dotm fodp fods fodt otp ots potm ppsm vsdx xlt xltm xltx`,
  archive: `7z apk ar arj br bz bz2 cab cpio deb dmg gz iso jar lha lz lz4 lzh lzma lzo rar rpm tar tbz tbz2
    tgz txz tzst war xz z zip zipx zst aab appx ipa msi msix whl`,
  code: `asm astro awk bash bat c cc cjs clj cljs cmake cmd cpp cs css cts cu cxx dart el elm erl ex exs f90 fish
    fs go gradle groovy h hh hpp hs htm html hxx java jl js jsx kt kts less lisp lua m mjs mk ml mli mm nim nix
    pas php pl pm proto ps1 py pyi r rb rkt rs s sass scala scm scss sh sql svelte swift tcl tsx vb vim vue zig zsh`,
  font: 'dfont eot otc pfa pfb',
};
/**
 * Extensions that mime-db lists as media, but that mostly belong to subtitles, playlists or other
 * files.
 */
const NOT_MEDIA = 'asx dts fbs fst m3u m4u mks mxu ram rgb sil sub tap wax wmx wvx'.split(' ');
/**
 * Describes an extension with two meanings, such as `.ts`. A test of the file's first bytes decides
 * which meaning applies.
 */
interface Ambiguity {
  readonly test: (start: Buffer) => boolean;
  /** The file's kind if `test` returns true, and its kind if `test` returns false. */
  readonly kinds: readonly [Kind, Kind?];
}

const startsWith = (hex: string) => (start: Buffer) => start.toString('hex').startsWith(hex);

const AMBIGUOUS = new Map<string, Ambiguity>([
  ['ts', { test: isTransportStream, kinds: ['video', 'code'] }],
  ['mts', { test: isTransportStream, kinds: ['video', 'code'] }],
  // A `.mod` file is a camcorder's MPEG program stream, a Go module file or a kernel module file.
  ['mod', { test: startsWith('000001ba'), kinds: ['video'] }],
  // A `.key` file is either a Keynote presentation, which is a zip file, or a private key.
  ['key', { test: startsWith('504b0304'), kinds: ['document'] }],
]);

const PACKET_SIZE = 188;
const SYNC_BYTE = 0x47;
/** The size of the time code that camcorders and Blu-ray discs put before each MPEG-TS packet. */
const TIME_CODE_SIZE = 4;

let kindsByExtension: Map<string, Kind> | undefined;

function loadKinds(): Map<string, Kind> {
  const kinds = new Map<string, Kind>();
  const database = require('mime-db') as typeof import('mime-db');
  for (const [mimeType, { extensions = [] }] of Object.entries(database)) {
    const kind = KINDS.find((each) => mimeType.startsWith(`${each}/`));
    if (kind) for (const extension of extensions) kinds.set(extension, kind);
  }
  for (const kind of KINDS)
    for (const extension of OWN_EXTENSIONS[kind].split(/\s+/)) kinds.set(extension, kind);
  for (const extension of [...NOT_MEDIA, ...AMBIGUOUS.keys()]) kinds.delete(extension);
  return kinds;
}

/**
 * Returns an entry's extension in lower case, without the dot. A name such as `.bashrc` has no
 * extension.
 * @internal
 */
export function lowerExtension(block: Block, index: number): string {
  const name = block.name(index);
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}

/**
 * Returns the extension that decides a file's kind. A file such as `._a.jpg` has no kind, because
 * it only holds the macOS attributes of `a.jpg`.
 */
function tellingExtension(block: Block, index: number): string {
  return block.rawName(index).startsWith('._') ? '' : lowerExtension(block, index);
}

function ambiguityOf(block: Block, index: number): Ambiguity | undefined {
  return AMBIGUOUS.get(tellingExtension(block, index));
}

/**
 * Returns a regular file's kind. Returns undefined for other entries, and if the file's first bytes
 * are needed but were not fetched.
 * @internal
 */
export function kindOf(block: Block, index: number): Kind | undefined {
  if (block.type(index) !== TypeCode.file) return undefined;
  const start = firstBytes.get(block, index);
  const ambiguity = start && ambiguityOf(block, index);
  if (ambiguity) return ambiguity.kinds[ambiguity.test(start) ? 0 : 1];
  kindsByExtension ??= loadKinds();
  return kindsByExtension.get(tellingExtension(block, index));
}

function isTransportStream(start: Buffer): boolean {
  const hasPackets = (before: number): boolean =>
    start[before] === SYNC_BYTE && (start[2 * before + PACKET_SIZE] ?? SYNC_BYTE) === SYNC_BYTE;
  return (hasPackets(0) || hasPackets(TIME_CODE_SIZE)) && !isText(start);
}

const readFirstBytes: Fetch = fetching(firstBytes, {
  kind: 'readRange',
  operation: 'read',
  length: 2 * (TIME_CODE_SIZE + PACKET_SIZE),
  resultOf: ({ metadata, bytes }, row) =>
    metadata.error(row) ? undefined : Buffer.from(bytes(row)),
});

/**
 * The step that reads the first bytes of files with an ambiguous extension, such as `.ts`, so that
 * `kindOf` can classify every result.
 * @internal
 */
export const fetchKinds: Step = {
  label: 'read the first bytes where an extension has two meanings',
  run(state) {
    const { block, kept, matches = kept } = state;
    const files = block.ofTypes(1 << TypeCode.file, matches);
    return readFirstBytes(
      state,
      files.filter((index) => ambiguityOf(block, index)),
    );
  },
};

function parseKind(text: string): Kind {
  const known = KINDS.find((each) => each === text.trim().toLowerCase());
  if (!known) throw new OptionError(`the kinds are ${KINDS.join(', ')}`);
  return known;
}

/**
 * Matches regular files of any of these kinds, by their extension. For `.ts`, `.mts`, `.mod` and
 * `.key`, the file's first bytes decide.
 */
export function kind(...kinds: List<Kind>): Filter {
  const wanted = textsIn('a kind', kinds)
    .flatMap((list) => list.split(','))
    .map(parseKind);
  const label = `kind(${wanted.join(', ')})`;
  const isWanted = (block: Block, index: number): boolean =>
    wanted.includes(kindOf(block, index) as Kind);
  const byName = (passes: typeof isWanted): Filter =>
    textFilter(label, Cost.name, () => selectorOf(passes));

  /**
   * An extension such as `.ts` can mean two kinds of file. Returns how many of the entry's possible
   * kinds the filter asks for.
   */
  const wantedMeanings = (block: Block, index: number): number =>
    ambiguityOf(block, index)?.kinds.filter((each) => each && wanted.includes(each)).length ?? 0;
  const check = (block: Block, index: number): boolean | undefined =>
    firstBytes.get(block, index) && isWanted(block, index);
  const bind = (): Predicate => ({ dependsOn: 'entry', fetch: readFirstBytes, check });

  const alternatives = [
    byName((block, index) => isWanted(block, index) || wantedMeanings(block, index) === 2),
  ];
  if (
    [...AMBIGUOUS.values()].some(({ kinds }) => kinds.some((each) => each && wanted.includes(each)))
  )
    alternatives.push(
      and(
        byName((block, index) => wantedMeanings(block, index) === 1),
        new Filter(label, { kind: 'fetched', cost: Cost.firstBytes, bind }),
      ),
    );
  return renamed(label, and(renamed(label, type('file')), or(...alternatives)));
}
