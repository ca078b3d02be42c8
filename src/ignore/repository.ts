// Finds repositories as git does, without git.
import { delimiter, dirname } from 'node:path';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { ByteString } from '../system/text';
import { Config, expandHome, type GitDirectories, isEnvTrue, userConfigPath } from './config';
import { isTrue } from './config-syntax';
import { type FileAccess, getEnv, joinPath, realPath } from './files';

export interface Repository {
  /** The top of its work tree. */
  readonly top: ByteString;
  readonly ignoreCase: boolean;
  /** The user's ignore file and the repository's own, in rising precedence. */
  readonly excludeFiles: readonly ByteString[];
}

function firstLine(text: ByteString): ByteString {
  return text.split(/[\r\n]/, 1)[0];
}

/** Follows a `.git` that is a file, and checks that what it leads to is a repository. */
function* gitDirectoriesAt(
  files: FileAccess,
  dotGit: ByteString,
  knownCommon?: ByteString,
): Task<GitDirectories | undefined> {
  const [{ type }] = yield* files.stat(dotGit);
  let own = dotGit;
  if (type === TypeCode.file) {
    const pointer = (yield* files.read(dotGit)) ?? '';
    if (!pointer.startsWith('gitdir: ')) return undefined;
    own = joinPath(dirname(dotGit), firstLine(pointer.slice('gitdir: '.length)));
  } else if (type !== TypeCode.dir) {
    return undefined;
  }
  const shared = knownCommon ?? (yield* files.read(joinPath(own, 'commondir')));
  const common = shared ? joinPath(own, firstLine(shared)) : own;
  const parts = yield* files.stat(
    joinPath(own, 'HEAD'),
    joinPath(common, 'objects'),
    joinPath(common, 'refs'),
  );
  return parts.every((part) => part.type !== TypeCode.unknown) ? { own, common } : undefined;
}

function* loadRepository(
  files: FileAccess,
  git: GitDirectories,
  defaultTop: ByteString,
  givenTop?: ByteString,
): Task<Repository> {
  const config = yield* Config.load(files, git);
  // A linked work tree does not inherit the main one's core.worktree.
  const configuredTop = git.own === git.common ? config.get('core.worktree')?.value : undefined;
  const top =
    givenTop ??
    (configuredTop && realPath(files.locate(joinPath(git.own, configuredTop)))) ??
    defaultTop;
  const global = expandHome(config.get('core.excludesfile')?.value ?? userConfigPath('ignore'));
  return {
    top,
    ignoreCase: isTrue(config.get('core.ignorecase')),
    excludeFiles: [
      ...(global ? [joinPath(top, global)] : []),
      joinPath(git.common, 'info/exclude'),
    ],
  };
}

/** The repository whose `.git` is in this directory. */
export function* repositoryAt(
  files: FileAccess,
  directory: ByteString,
): Task<Repository | undefined> {
  const git = yield* gitDirectoriesAt(files, joinPath(directory, '.git'));
  return git && (yield* loadRepository(files, git, directory));
}

function pathInEnvironment(name: string): ByteString | undefined {
  const path = getEnv(name);
  return path ? realPath(path) : undefined;
}

/** The repository that GIT_DIR or GIT_WORK_TREE names. */
function* repositoryFromEnvironment(files: FileAccess): Task<Repository | undefined> {
  const top = pathInEnvironment('GIT_WORK_TREE');
  const dotGit = pathInEnvironment('GIT_DIR') ?? (top && realPath('.git'));
  const git =
    dotGit && (yield* gitDirectoriesAt(files, dotGit, pathInEnvironment('GIT_COMMON_DIR')));
  return git ? yield* loadRepository(files, git, realPath('.') ?? '', top) : undefined;
}

/** The names that lead from `top` down to `directory`, if it is inside. */
export function namesBetween(top: ByteString, directory: ByteString): ByteString[] | undefined {
  const prefix = joinPath(top, '');
  if (directory === top) return [];
  return directory.startsWith(prefix) ? directory.slice(prefix.length).split('/') : undefined;
}

/** The repository whose work tree holds a directory, which is given by its real path. */
export function* enclosingRepository(
  files: FileAccess,
  directory: ByteString,
): Task<Repository | undefined> {
  const named = yield* repositoryFromEnvironment(files);
  const ceilings = (getEnv('GIT_CEILING_DIRECTORIES') ?? '')
    .split(delimiter)
    .map((path) => path && realPath(path));
  const [{ device }] = yield* files.stat(directory);

  for (let up = directory; ; up = dirname(up)) {
    const found = up === named?.top ? named : yield* repositoryAt(files, up);
    if (found)
      return namesBetween(found.top, directory)?.includes('.git') === false ? found : undefined;
    if (named && namesBetween(named.top, up)) continue;
    const parent = dirname(up);
    if (parent === up || ceilings.includes(parent)) return undefined;
    const crossesMount = (yield* files.stat(parent))[0].device !== device;
    if (crossesMount && !isEnvTrue('GIT_DISCOVERY_ACROSS_FILESYSTEM')) return undefined;
  }
}
