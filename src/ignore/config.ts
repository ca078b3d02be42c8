// Loads a repository's configuration from every place where git looks.
import { homedir } from 'node:os';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Task } from '../model/request';
import { users } from '../system/accounts';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import {
  type ConfigEntry,
  isTrue,
  normalizeKey,
  parseConfig,
  parseParameters,
} from './config-syntax';
import { type FileAccess, getEnv, joinPath, realPath } from './files';
import { matchesPath } from './scope';

/** Git's own limit, which ends a cycle of includes. */
const MAX_INCLUDE_DEPTH = 10;
/** Files that include each other several times would take exponential time to reach that depth. */
const MAX_INCLUDES = 1000;

export interface GitDirectories {
  /** This work tree's git directory. */
  readonly own: ByteString;
  /** The directory that all work trees of the repository share. */
  readonly common: ByteString;
}

export function isEnvTrue(name: string): boolean {
  return isTrue({ key: name, value: getEnv(name) ?? '' });
}

function home(): ByteString {
  return getEnv('HOME') ?? toByteString(homedir());
}

export function userConfigPath(name: string): ByteString {
  return `${getEnv('XDG_CONFIG_HOME') || `${home()}/.config`}/git/${name}`;
}

export function expandHome(path: ByteString): ByteString {
  return path
    .replace(/^~([^/]*)/, (whole, user) =>
      user ? toByteString(users.homeOf(fromByteString(user)) ?? '') || whole : home(),
    )
    .replace(/^%\(prefix\)\//, '/usr/');
}

function systemAndGlobalFiles(): ByteString[] {
  const named = (name: string): ByteString[] | undefined => {
    const path = getEnv(name);
    return path === undefined
      ? undefined
      : path
        ? [isAbsolute(path) ? path : joinPath(toByteString(process.cwd()), path)]
        : [];
  };
  const system = isEnvTrue('GIT_CONFIG_NOSYSTEM')
    ? []
    : (named('GIT_CONFIG_SYSTEM') ?? ['/etc/gitconfig']);
  return [
    ...system,
    ...(named('GIT_CONFIG_GLOBAL') ?? [userConfigPath('config'), `${home()}/.gitconfig`]),
  ];
}

function entriesInEnvironment(): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  for (let number = 0; number < Number(getEnv('GIT_CONFIG_COUNT')); number++) {
    const key = getEnv(`GIT_CONFIG_KEY_${number}`);
    if (!key) break;
    entries.push({ key: normalizeKey(key), value: getEnv(`GIT_CONFIG_VALUE_${number}`) });
  }
  return [...entries, ...parseParameters(getEnv('GIT_CONFIG_PARAMETERS') ?? '')];
}

export class Config {
  private entries: ConfigEntry[] = [];
  private readonly parsed = new Map<ByteString, ConfigEntry[]>();
  private filesIncluded = 0;
  /** For `hasconfig:remote.*.url` conditions. They are collected in a first pass. */
  private remoteUrls: ByteString[] = [];
  private needsRemoteUrls = false;

  private constructor(
    private readonly files: FileAccess,
    private readonly git: GitDirectories,
  ) {}

  static *load(files: FileAccess, git: GitDirectories): Task<Config> {
    const config = new Config(files, git);
    yield* config.readAll();
    if (config.needsRemoteUrls) {
      const remotes = config.entries.filter(({ key }) => /^remote\..*\.url$/.test(key));
      config.remoteUrls = remotes.map(({ value }) => value ?? '');
      yield* config.readAll();
    }
    return config;
  }

  get(key: string): ConfigEntry | undefined {
    return this.entries.findLast((entry) => entry.key === key);
  }

  private *readAll(): Task {
    this.entries = [];
    for (const path of [...systemAndGlobalFiles(), joinPath(this.git.common, 'config')])
      yield* this.include(path, 0);
    if (isTrue(this.get('extensions.worktreeconfig')))
      yield* this.include(joinPath(this.git.own, 'config.worktree'), 0);
    yield* this.add(entriesInEnvironment(), '', 0);
  }

  private *include(path: ByteString, depth: number): Task {
    if (this.filesIncluded > MAX_INCLUDES) return;
    if (depth > MAX_INCLUDE_DEPTH || ++this.filesIncluded > MAX_INCLUDES) {
      this.filesIncluded = MAX_INCLUDES + 1;
      return this.files.reportError(path, 'ELOOP', 'too many includes');
    }
    if (!this.parsed.has(path)) {
      const entries = parseConfig((yield* this.files.read(path)) ?? '');
      if (typeof entries === 'number')
        this.files.reportError(path, 'EINVAL', `line ${entries} is malformed`);
      this.parsed.set(path, typeof entries === 'number' ? [] : entries);
    }
    yield* this.add(this.parsed.get(path) ?? [], path, depth);
  }

  private *add(entries: readonly ConfigEntry[], file: ByteString, depth: number): Task {
    for (const entry of entries) {
      this.entries.push(entry);
      const [isInclude, condition] = /^include(?:if\.(.*))?\.path$/s.exec(entry.key) ?? [];
      if (
        !isInclude ||
        !entry.value ||
        (condition !== undefined && !(yield* this.conditionHolds(condition, file)))
      )
        continue;
      yield* this.include(joinPath(dirname(file), expandHome(entry.value)), depth + 1);
    }
  }

  private *conditionHolds(condition: ByteString, file: ByteString): Task<boolean> {
    const [, kind, written = ''] =
      /^(gitdir|gitdir\/i|onbranch|hasconfig:remote\.\*\.url):(.*)$/s.exec(condition) ?? [];
    const pattern = written.replace(/\/$/, '/**');
    if (kind === 'onbranch') {
      const head = yield* this.files.read(joinPath(this.git.own, 'HEAD'));
      const branch = /^ref:\s*refs\/heads\/(\S+)/.exec(head ?? '')?.[1];
      return branch !== undefined && matchesPath(pattern, branch, false);
    }
    if (kind?.startsWith('gitdir')) return this.isGitDirectory(pattern, file, kind.endsWith('/i'));
    this.needsRemoteUrls ||= kind !== undefined;
    return kind !== undefined && this.remoteUrls.some((url) => matchesPath(written, url, false));
  }

  private isGitDirectory(written: ByteString, file: ByteString, ignoreCase: boolean): boolean {
    const { files } = this;
    let pattern = written.startsWith('~/')
      ? (realPath(home()) ?? home()) + written.slice(1)
      : expandHome(written);
    if (pattern.startsWith('./')) {
      pattern =
        dirname(realPath(files.locate(file)) ?? '').replace(/[*?[\\]/g, '\\$&') + pattern.slice(1);
    } else if (!isAbsolute(pattern)) {
      pattern = `**/${pattern}`;
    }
    const own = files.locate(this.git.own);
    const spellings = [
      realPath(own) ?? '',
      toByteString(resolve(getEnv('PWD') ?? '', fromByteString(own))),
    ];
    return spellings.some((path) => matchesPath(pattern, path, ignoreCase));
  }
}
