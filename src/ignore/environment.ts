// Reads what git takes from environment variables: the locations of its files, its settings, and
// the limits on the search for a repository.
import { homedir } from 'node:os';
import { delimiter, isAbsolute } from 'node:path';
import { users } from '../system/accounts';
import { type ByteString, fromByteString, toByteString } from '../system/text';
import { type ConfigEntry, isTrue, normalizeKey, parseParameters } from './config-syntax';
import { joinPath, realPath } from './files';

export function getEnv(name: string): ByteString | undefined {
  const value = process.env[name];
  return value && toByteString(value);
}

export function isEnvTrue(name: string): boolean {
  return isTrue({ key: name, value: getEnv(name) ?? '' });
}

export function pathInEnvironment(name: string): ByteString | undefined {
  const path = getEnv(name);
  return path ? realPath(path) : undefined;
}

/** The home directory as git finds it: HOME, with a fallback only on Windows. */
export function home(): ByteString | undefined {
  return getEnv('HOME') ?? (process.platform === 'win32' ? toByteString(homedir()) : undefined);
}

/** Expands `~`, `~user` and `%(prefix)`. Returns undefined if the home directory is not known. */
export function expandPath(path: ByteString): ByteString | undefined {
  const [tilde, user] = /^~([^/]*)/.exec(path) ?? [];
  if (!tilde) return path.replace(/^%\(prefix\)\//, '/usr/');
  const named = user ? users.homeOf(fromByteString(user)) : undefined;
  const directory = user ? named && toByteString(named) : home();
  return directory === undefined ? undefined : directory + path.slice(tilde.length);
}

export function userConfigPath(name: string): ByteString | undefined {
  const directory = getEnv('XDG_CONFIG_HOME') || expandPath('~/.config');
  return directory && `${directory}/git/${name}`;
}

function filesNamedBy(name: string): ByteString[] | undefined {
  const path = getEnv(name);
  if (path === undefined) return undefined;
  return path ? [isAbsolute(path) ? path : joinPath(toByteString(process.cwd()), path)] : [];
}

export function systemConfigFiles(): ByteString[] {
  if (isEnvTrue('GIT_CONFIG_NOSYSTEM')) return [];
  return filesNamedBy('GIT_CONFIG_SYSTEM') ?? ['/etc/gitconfig'];
}

export function userConfigFiles(): ByteString[] {
  return (
    filesNamedBy('GIT_CONFIG_GLOBAL') ??
    [userConfigPath('config'), expandPath('~/.gitconfig')].flatMap((path) => path ?? [])
  );
}

export function entriesInEnvironment(): ConfigEntry[] {
  const entries: ConfigEntry[] = [];
  for (let number = 0; number < Number(getEnv('GIT_CONFIG_COUNT')); number++) {
    const key = getEnv(`GIT_CONFIG_KEY_${number}`);
    if (!key) break;
    entries.push({ key: normalizeKey(key), value: getEnv(`GIT_CONFIG_VALUE_${number}`) });
  }
  return [...entries, ...parseParameters(getEnv('GIT_CONFIG_PARAMETERS') ?? '')];
}

/**
 * Parses the path list in GIT_CEILING_DIRECTORIES. Relative paths are ignored. An empty item in the
 * list turns off the resolving of symbolic links for all later paths.
 */
export function ceilingDirectories(): ByteString[] {
  const entries = getEnv('GIT_CEILING_DIRECTORIES')?.split(delimiter) ?? [];
  const firstEmpty = entries.includes('') ? entries.indexOf('') : entries.length;
  return entries.flatMap((path, at) => {
    if (!isAbsolute(path)) return [];
    return at > firstEmpty ? path.replace(/(?<=.)\/$/, '') : (realPath(path) ?? []);
  });
}
