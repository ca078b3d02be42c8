// Loads a repository's configuration from every place where git looks.
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Task } from '../model/request';
import { type ByteString, fromByteString } from '../system/text';
import { type ConfigEntry, isBoolean, isTrue, parseConfig } from './config-syntax';
import {
  entriesInEnvironment,
  expandPath,
  getEnv,
  home,
  systemConfigFiles,
  userConfigFiles,
} from './environment';
import { type FileAccess, type FileKind, joinPath, realPath } from './files';
import { branchOf } from './head';
import { matchesPath } from './wildcards';

const OPTIONAL = ':(optional)';
const CONDITION = /^(gitdir(?:\/i)?|worktree(?:\/i)?|onbranch|hasconfig:remote\.\*\.url):(.*)$/s;

/** Git's limit on nested includes, which ends a cycle of includes. */
const MAX_INCLUDE_DEPTH = 10;
/**
 * A limit on the total number of includes. MAX_INCLUDE_DEPTH is not enough: if files include each
 * other several times, the number of includes grows exponentially with the depth.
 */
const MAX_INCLUDES = 1000;

export interface GitDirectories {
  /** This work tree's git directory. */
  readonly own: ByteString;
  /** The directory that all work trees of the repository share. */
  readonly common: ByteString;
}

function lastOf(entries: readonly ConfigEntry[], key: string): ConfigEntry | undefined {
  return entries.findLast((entry) => entry.key === key);
}

export class Config {
  /** The top directory of the repository's work tree. */
  top: ByteString = '';
  private isBare = false;
  private hasWorkTreeFile = false;
  private entries: ConfigEntry[] = [];
  private readonly parsed = new Map<ByteString, ConfigEntry[]>();
  private filesIncluded = 0;
  /** The URLs of the remotes, which a first pass collects for `hasconfig:remote.*.url` conditions. */
  private remoteUrls: ByteString[] = [];
  private needsRemoteUrls = false;

  private constructor(
    private readonly files: FileAccess,
    private readonly git: GitDirectories,
  ) {}

  /**
   * Loads a repository's configuration. The top of the work tree is `givenTop` if that is set,
   * otherwise the setting core.worktree, and otherwise `defaultTop`.
   */
  static *load(
    files: FileAccess,
    git: GitDirectories,
    defaultTop: ByteString,
    givenTop?: ByteString,
  ): Task<Config> {
    const config = new Config(files, git);
    yield* config.readLayout(defaultTop, givenTop);
    yield* config.readAll();
    if (config.needsRemoteUrls) {
      const remotes = config.entries.filter(({ key }) => /^remote\..*\.url$/.test(key));
      config.remoteUrls = remotes.map(({ value }) => value ?? '');
      yield* config.readAll();
    }
    return config;
  }

  isOn(key: string): boolean {
    const entry = lastOf(this.entries, key);
    if (entry && !isBoolean(entry)) this.warn(`${key} is not a boolean, and is taken as true`);
    return isTrue(entry);
  }

  /**
   * Reads a setting that holds a path. A relative path starts at the top of the work tree. Returns
   * an empty string if the setting is empty or cannot be expanded, and undefined if git would use
   * its default path.
   */
  *path(key: string): Task<ByteString | undefined> {
    const entry = lastOf(this.entries, key);
    if (entry && entry.value === undefined) this.warn(`${key} has no value`);
    if (entry?.value === undefined) return undefined;
    const isOptional = entry.value.startsWith(OPTIONAL);
    const path = this.expand(entry.value.slice(isOptional ? OPTIONAL.length : 0));
    if (!isOptional) return path;
    // If a path is marked `:(optional)` and the file is missing, git uses the default path, not the
    // value of an earlier setting.
    const found = path ? yield* this.files.tryRead(joinPath(this.top, path), true) : {};
    return (found.text ?? found.code) === undefined ? undefined : path;
  }

  private warn(reason: string): void {
    this.files.warn(this.files.displayPath(this.git.own), 'EINVAL', `in git's settings, ${reason}`);
  }

  private expand(written: ByteString): ByteString {
    const path = expandPath(written);
    if (path === undefined) this.warn(`no home directory is known for ${fromByteString(written)}`);
    return path ?? '';
  }

  /**
   * Reads the settings that locate the work tree. Git takes them only from the repository's own
   * configuration files, not from included files.
   */
  private *readLayout(defaultTop: ByteString, givenTop: ByteString | undefined): Task {
    const { files, git } = this;
    let entries = yield* this.parse(joinPath(git.common, 'config'));
    if (!lastOf(entries, 'core.repositoryformatversion')) entries = [];
    this.hasWorkTreeFile = isTrue(lastOf(entries, 'extensions.worktreeconfig'));
    if (this.hasWorkTreeFile)
      entries = [...entries, ...(yield* this.parse(joinPath(git.own, 'config.worktree')))];
    // A linked work tree does not inherit core.bare and core.worktree from the main work tree.
    else if (git.own !== git.common) entries = [];

    this.isBare = givenTop === undefined && isTrue(lastOf(entries, 'core.bare'));
    const named = this.isBare ? undefined : lastOf(entries, 'core.worktree')?.value;
    const configured = named ? realPath(files.locate(joinPath(git.own, named))) : undefined;
    this.top = givenTop ?? configured ?? defaultTop;
  }

  private *readAll(): Task {
    this.entries = [];
    for (const path of systemConfigFiles()) yield* this.include(path, 0);
    for (const path of userConfigFiles()) yield* this.include(path, 0, 'userConfig');
    yield* this.include(joinPath(this.git.common, 'config'), 0);
    if (this.hasWorkTreeFile) yield* this.include(joinPath(this.git.own, 'config.worktree'), 0);
    yield* this.add(entriesInEnvironment(), '', 0);
  }

  private *parse(path: ByteString, kind?: FileKind): Task<ConfigEntry[]> {
    if (!this.parsed.has(path)) {
      const entries = parseConfig((yield* this.files.read(path, kind)) ?? '');
      if (typeof entries === 'number')
        this.files.reportError(path, 'EINVAL', `line ${entries} is malformed`);
      this.parsed.set(path, typeof entries === 'number' ? [] : entries);
    }
    return this.parsed.get(path) ?? [];
  }

  private *include(path: ByteString, depth: number, kind?: FileKind): Task {
    if (this.filesIncluded > MAX_INCLUDES) return;
    if (depth > MAX_INCLUDE_DEPTH || ++this.filesIncluded > MAX_INCLUDES) {
      this.filesIncluded = MAX_INCLUDES + 1;
      return this.files.reportError(path, 'ELOOP', 'too many includes');
    }
    yield* this.add(yield* this.parse(path, kind), path, depth);
  }

  private *add(entries: readonly ConfigEntry[], file: ByteString, depth: number): Task {
    for (const entry of entries) {
      this.entries.push(entry);
      const [isInclude, condition] = /^include(?:if\.(.*))?\.path$/s.exec(entry.key) ?? [];
      if (!isInclude || !entry.value) continue;
      if (condition !== undefined && !(yield* this.conditionHolds(condition, file))) continue;
      // Git does not recognize the prefix `:(optional)` in an include path, because includes are
      // always optional.
      const path = this.expand(entry.value);
      if (path) yield* this.include(joinPath(dirname(file), path), depth + 1);
    }
  }

  private *conditionHolds(condition: ByteString, file: ByteString): Task<boolean> {
    const [, kind, written = ''] = CONDITION.exec(condition) ?? [];
    if (kind === undefined) return false;
    if (kind.startsWith('hasconfig')) {
      this.needsRemoteUrls = true;
      return this.remoteUrls.some((url) => matchesPath(written, url, false));
    }
    const pattern = written.replace(/\/$/, '/**');
    if (kind === 'onbranch') {
      const branch = yield* branchOf(this.files, this.git.own);
      return branch !== undefined && matchesPath(pattern, branch, false);
    }
    const whole = this.wholePathPattern(pattern, file);
    const paths = kind.startsWith('gitdir') ? this.gitDirectoryPaths() : this.workTreePaths();
    return paths.some((path) => matchesPath(whole, path, kind.endsWith('/i')));
  }

  private wholePathPattern(written: ByteString, file: ByteString): ByteString {
    const realHome = written.startsWith('~/') ? realPath(home() ?? '') : undefined;
    const pattern = realHome ? realHome + written.slice(1) : (expandPath(written) ?? written);
    if (!pattern.startsWith('./')) return isAbsolute(pattern) ? pattern : `**/${pattern}`;
    const directory = dirname(realPath(this.files.locate(file)) ?? '');
    return directory.replace(/[*?[\\]/g, '\\$&') + pattern.slice(1);
  }

  /**
   * Returns the paths that a `gitdir:` condition is matched against. The first is the real path of
   * the git directory. The other paths are built from $PWD, and so may contain symbolic links.
   */
  private gitDirectoryPaths(): ByteString[] {
    const own = this.files.locate(this.git.own);
    const real = realPath(own);
    if (real === undefined) return [];
    const typed = [own, getEnv('GIT_DIR') ?? '.git'].map((path) =>
      resolve(getEnv('PWD') ?? '', path),
    );
    return [real, ...typed.filter((path) => realPath(path) === real)];
  }

  private workTreePaths(): ByteString[] {
    const real = this.isBare ? undefined : realPath(this.files.locate(this.top || '.'));
    return real === undefined ? [] : [real];
  }
}
