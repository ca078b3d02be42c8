// Keeps --extra-copies out of folders that a program manages, such as the trash or a repository. A
// file in the trash must not be the copy that is kept, and a repository or a photo library breaks
// if a file is removed from it.
import { basename, dirname } from 'node:path';
import { parseExclusion } from '../filter/exclusions';
import { GlobSet } from '../filter/glob-set';
import type { Block } from '../model/block';
import { TypeCode } from '../model/entry';
import type { Step } from '../model/step-interface';
import type { ResolvedRoots } from '../read/resolved-roots';
import { ancestorsOf, isWithin } from '../system/paths';
import { type ByteString, fromByteString, toByteString } from '../system/text';

/**
 * Case-insensitive globs for the names of folders that a program manages, grouped by what the
 * folders hold. A trailing `/` means directories only.
 */
const MANAGED = {
  trash: `.Trash/ .Trash-*/ .Trashes/ Trash/ $RECYCLE.BIN/ RECYCLER/ #recycle/ @Recycle/ .recycle/
    .RecycleBin/ Network?Trash?Folder/ files_trashbin/ .dtrash/ .globalTrash/ .trashed-*`,
  'snapshots or kept versions': `.snapshot/ .snapshots/ ~snapshot/ #snapshot/ @Recently-Snapshot/ .zfs/
    .snap/ Backups.backupdb/ .MobileBackups/ .DocumentRevisions-V100/ System?Volume?Information/
    .stversions/ .dropbox.cache/ files_versions/ .SynologyWorkingDirectory/`,
  'thumbnails or metadata': '@eaDir/ .@__thumb/ .thumbnails/ .AppleDouble/ .Spotlight-V100/',
  'version control': '.git *.git/ .hg/ .svn/ .bzr/ .jj/ .sl/ .pijul/ _darcs/',
  "a program's bundle": `*.photoslibrary/ *.photolibrary/ *.migratedphotolibrary/ *.aplibrary/ *.lrdata/
    *.lrlibrary/ *.cocatalog/ *.musiclibrary/ *.tvlibrary/ *.imovielibrary/ *.fcpbundle/ *.logicx/ *.band/
    *.app/ *.framework/ *.bundle/ *.xcodeproj/ *.xcassets/ *.sparsebundle/ *.backupbundle/ *.rtfd/
    *.pages/ *.numbers/ *.key/ *.scriv/`,
};

type Purpose = keyof typeof MANAGED;

/**
 * Whether a path is a data directory such as ~/.local/share. A folder named Trash is the desktop's
 * trash only if it lies in such a directory.
 */
function isDataDirectory(path: string): boolean {
  return (
    /[\\/](?:share|data)$/.test(path) || path === process.env.XDG_DATA_HOME?.replace(/\/$/, '')
  );
}

export class ManagedFolders implements Step {
  readonly label = 'pass over the folders that a program manages';
  /**
   * How many managed folders, such as trash folders and repositories, the search has skipped.
   * `example` is the first of their paths in byte order.
   */
  readonly passedOver = { count: 0, example: '' };
  private readonly purposes = new Map<string, Purpose>();
  private readonly globs: GlobSet;
  private realGiven: Set<ByteString | undefined> | undefined = undefined;

  constructor(
    private readonly roots: ResolvedRoots,
    private readonly maxDepth: number,
    /** The paths that the user gave as roots or as --keep folders. */
    private readonly given: readonly ByteString[],
  ) {
    for (const [purpose, sources] of Object.entries(MANAGED))
      for (const source of sources.split(/\s+/)) this.purposes.set(source, purpose as Purpose);
    this.globs = new GlobSet(
      [...this.purposes.keys()].flatMap((glob) => parseExclusion(glob, false)),
    );
  }

  readonly stops: Step['stops'] = (directory) => this.globs.stopsBelow(directory);

  readonly run: Step['run'] = (state) => {
    const { block, kept } = state;
    const named = new Set(this.globs.select(block, kept));
    const managed = kept.filter(
      (index) => (named.has(index) || block.followed?.has(index)) && this.purposeOf(block, index),
    );
    for (const index of managed) this.count(block, index);
    return state.exclude(managed);
  };

  why(block: Block, index: number): string {
    return `holds ${this.purposeOf(block, index)}, and so takes no part in --extra-copies`;
  }

  /**
   * Returns what kind of program-managed folder `path` is in, such as trash or version control.
   * `path` must be a real path. Checks `path` and then each ancestor, but stops before any folder
   * that contains the path `outside`.
   */
  purposeAround(path: string, outside = ''): Purpose | undefined {
    for (const folder of [path, ...ancestorsOf(path)]) {
      if (isWithin(outside, folder)) break;
      const purpose = this.purposeOfName(basename(folder), true, () => dirname(folder));
      if (purpose) return purpose;
    }
    return undefined;
  }

  private purposeOf(block: Block, index: number): Purpose | undefined {
    const parent = block.parent(index);
    const realParent = (): string => fromByteString(this.roots.realDirectory(parent) ?? '');
    const isDirectory = block.type(index) === TypeCode.dir;
    const own = this.purposeOfName(block.name(index), isDirectory, realParent);
    if (own || !block.followed?.has(index)) return own;

    // A followed link may lead into a folder that a program manages, such as the trash.
    const target = this.roots.realPath(toByteString(block.path(index)));
    return this.purposeAround(fromByteString(target ?? ''), realParent());
  }

  private purposeOfName(
    name: string,
    isDirectory: boolean,
    realParent: () => string,
  ): Purpose | undefined {
    const [glob] = this.globs.matchingName(name, isDirectory);
    if (!glob || (glob.source === 'Trash/' && !isDataDirectory(realParent()))) return undefined;
    return this.purposes.get(glob.source);
  }

  private count(block: Block, index: number): void {
    // Do not count a directory at the depth limit as skipped, since the search would not have
    // entered it anyway.
    if (block.type(index) === TypeCode.dir && block.depth(index) >= this.maxDepth) return;
    this.realGiven ??= new Set(this.given.map((path) => this.roots.entryPath(path)));
    // Do not count a folder as skipped if the user also gave it as a root, since it is then
    // searched anyway.
    if (this.realGiven.has(this.roots.realEntry(block.parent(index), block.rawName(index)))) return;
    const { passedOver } = this;
    const path = block.path(index);
    if (passedOver.count++ === 0 || path < passedOver.example) passedOver.example = path;
  }
}
