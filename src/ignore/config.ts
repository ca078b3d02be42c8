// Gathers a repository's settings from every place where git looks.
import { homedir } from 'node:os';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Task } from '../model/request';
import { users } from '../system/accounts';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import { type ConfigEntry, isTrue, normalKey, parseConfig, parseParameters } from './config-syntax';
import { environment, type Files, from, realPath } from './files';
import { matchesPath } from './scope';

/** As in git, which so ends a circle of includes. */
const MAX_INCLUDE_DEPTH = 10;
/** Files that include each other several times would otherwise take for ever to reach that depth. */
const MAX_INCLUDES = 1000;

export interface GitDirectories {
  readonly own: ByteString;
  /** What all work trees of the repository share. */
  readonly common: ByteString;
}

export function environmentIsTrue(name: string): boolean {
  return isTrue({ key: name, value: environment(name) ?? '' });
}

function home(): ByteString {
  return environment('HOME') ?? toByteString(homedir());
}

export function inUserConfig(name: string): ByteString {
  return `${environment('XDG_CONFIG_HOME') || `${home()}/.config`}/git/${name}`;
}

export function expandHome(path: ByteString): ByteString {
  return path
    .replace(/^~([^/]*)/, (whole, user) =>
      user ? toByteString(users.homeOf(fromByteString(user)) ?? '') || whole : home(),
    )
    .replace(/^%\(prefix\)\//, '/usr/');
}

function sharedFiles(): ByteString[] {
  const named = (name: string): ByteString[] | undefined => {
    const path = environment(name);
    return path === undefined
      ? undefined
      : path
        ? [isAbsolute(path) ? path : from(toByteString(process.cwd()), path)]
        : [];
  };
  const system = environmentIsTrue('GIT_CONFIG_NOSYSTEM')
    ? []
    : (named('GIT_CONFIG_SYSTEM') ?? ['/etc/gitconfig']);
  return [
    ...system,
    ...(named('GIT_CONFIG_GLOBAL') ?? [inUserConfig('config'), `${home()}/.gitconfig`]),
  ];
}

function settingsInEnvironment(): ConfigEntry[] {
  const settings: ConfigEntry[] = [];
  for (let number = 0; number < Number(environment('GIT_CONFIG_COUNT')); number++) {
    const key = environment(`GIT_CONFIG_KEY_${number}`);
    if (!key) break;
    settings.push({ key: normalKey(key), value: environment(`GIT_CONFIG_VALUE_${number}`) });
  }
  return [...settings, ...parseParameters(environment('GIT_CONFIG_PARAMETERS') ?? '')];
}

export class Config {
  private settings: ConfigEntry[] = [];
  private readonly parsed = new Map<ByteString, ConfigEntry[]>();
  private filesIncluded = 0;
  /** Known after a first pass, which one kind of condition needs. */
  private remoteUrls: ByteString[] = [];
  private asksForRemotes = false;

  private constructor(
    private readonly files: Files,
    private readonly git: GitDirectories,
  ) {}

  static *load(files: Files, git: GitDirectories): Task<Config> {
    const config = new Config(files, git);
    yield* config.gather();
    if (config.asksForRemotes) {
      const remotes = config.settings.filter(({ key }) => /^remote\..*\.url$/.test(key));
      config.remoteUrls = remotes.map(({ value }) => value ?? '');
      yield* config.gather();
    }
    return config;
  }

  get(key: string): ConfigEntry | undefined {
    return this.settings.findLast((setting) => setting.key === key);
  }

  private *gather(): Task {
    this.settings = [];
    for (const path of [...sharedFiles(), from(this.git.common, 'config')])
      yield* this.include(path, 0);
    if (isTrue(this.get('extensions.worktreeconfig')))
      yield* this.include(from(this.git.own, 'config.worktree'), 0);
    yield* this.add(settingsInEnvironment(), '', 0);
  }

  private *include(path: ByteString, depth: number): Task {
    if (this.filesIncluded > MAX_INCLUDES) return;
    if (depth > MAX_INCLUDE_DEPTH || ++this.filesIncluded > MAX_INCLUDES) {
      this.filesIncluded = MAX_INCLUDES + 1;
      return this.files.reportError(path, 'ELOOP', 'too many includes');
    }
    if (!this.parsed.has(path)) {
      const settings = parseConfig((yield* this.files.read(path)) ?? '');
      if (typeof settings === 'number')
        this.files.reportError(path, 'EINVAL', `line ${settings} is malformed`);
      this.parsed.set(path, typeof settings === 'number' ? [] : settings);
    }
    yield* this.add(this.parsed.get(path) ?? [], path, depth);
  }

  private *add(settings: readonly ConfigEntry[], file: ByteString, depth: number): Task {
    for (const setting of settings) {
      this.settings.push(setting);
      const [isInclude, condition] = /^include(?:if\.(.*))?\.path$/s.exec(setting.key) ?? [];
      if (
        !isInclude ||
        !setting.value ||
        (condition !== undefined && !(yield* this.holds(condition, file)))
      )
        continue;
      yield* this.include(from(dirname(file), expandHome(setting.value)), depth + 1);
    }
  }

  private *holds(condition: ByteString, file: ByteString): Task<boolean> {
    const [, kind, typed = ''] =
      /^(gitdir|gitdir\/i|onbranch|hasconfig:remote\.\*\.url):(.*)$/s.exec(condition) ?? [];
    const pattern = typed.replace(/\/$/, '/**');
    if (kind === 'onbranch') {
      const head = yield* this.files.read(from(this.git.own, 'HEAD'));
      const branch = /^ref:\s*refs\/heads\/(\S+)/.exec(head ?? '')?.[1];
      return branch !== undefined && matchesPath(pattern, branch, false);
    }
    if (kind?.startsWith('gitdir')) return this.isGitDirectory(pattern, file, kind.endsWith('/i'));
    this.asksForRemotes ||= kind !== undefined;
    return kind !== undefined && this.remoteUrls.some((url) => matchesPath(typed, url, false));
  }

  private isGitDirectory(typed: ByteString, file: ByteString, ignoreCase: boolean): boolean {
    const { files } = this;
    let pattern = typed.startsWith('~/')
      ? (realPath(home()) ?? home()) + typed.slice(1)
      : expandHome(typed);
    if (pattern.startsWith('./')) {
      pattern =
        dirname(realPath(files.located(file)) ?? '').replace(/[*?[\\]/g, '\\$&') + pattern.slice(1);
    } else if (!isAbsolute(pattern)) {
      pattern = `**/${pattern}`;
    }
    const own = files.located(this.git.own);
    const spellings = [
      realPath(own) ?? '',
      toByteString(resolve(environment('PWD') ?? '', fromByteString(own))),
    ];
    return spellings.some((path) => matchesPath(pattern, path, ignoreCase));
  }
}
