// Finds repositories as git does, without git.
import { delimiter, dirname } from 'node:path';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { ByteString } from '../system/text';
import { Config, environmentIsTrue, expandHome, type GitDirectories, inUserConfig } from './config';
import { isTrue } from './config-syntax';
import { environment, type Files, from, realPath } from './files';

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
  files: Files,
  dotGit: ByteString,
  knownCommon?: ByteString,
): Task<GitDirectories | undefined> {
  const [{ type }] = yield* files.inspect(dotGit);
  let own = dotGit;
  if (type === TypeCode.file) {
    const pointer = (yield* files.read(dotGit)) ?? '';
    if (!pointer.startsWith('gitdir: ')) return undefined;
    own = from(dirname(dotGit), firstLine(pointer.slice('gitdir: '.length)));
  } else if (type !== TypeCode.dir) {
    return undefined;
  }
  const shared = knownCommon ?? (yield* files.read(from(own, 'commondir')));
  const common = shared ? from(own, firstLine(shared)) : own;
  const parts = yield* files.inspect(
    from(own, 'HEAD'),
    from(common, 'objects'),
    from(common, 'refs'),
  );
  return parts.every((part) => part.type !== TypeCode.unknown) ? { own, common } : undefined;
}

function* describe(
  files: Files,
  git: GitDirectories,
  defaultTop: ByteString,
  givenTop?: ByteString,
): Task<Repository> {
  const config = yield* Config.load(files, git);
  // A linked work tree does not take the main one's setting for its own.
  const configuredTop = git.own === git.common ? config.get('core.worktree')?.value : undefined;
  const top =
    givenTop ??
    (configuredTop && realPath(files.located(from(git.own, configuredTop)))) ??
    defaultTop;
  const global = expandHome(config.get('core.excludesfile')?.value ?? inUserConfig('ignore'));
  return {
    top,
    ignoreCase: isTrue(config.get('core.ignorecase')),
    excludeFiles: [...(global ? [from(top, global)] : []), from(git.common, 'info/exclude')],
  };
}

/** The repository whose `.git` is in this directory. */
export function* repositoryAt(files: Files, directory: ByteString): Task<Repository | undefined> {
  const git = yield* gitDirectoriesAt(files, from(directory, '.git'));
  return git && (yield* describe(files, git, directory));
}

function pathInEnvironment(name: string): ByteString | undefined {
  const path = environment(name);
  return path ? realPath(path) : undefined;
}

/** The repository that GIT_DIR or GIT_WORK_TREE names. */
function* namedRepository(files: Files): Task<Repository | undefined> {
  const top = pathInEnvironment('GIT_WORK_TREE');
  const dotGit = pathInEnvironment('GIT_DIR') ?? (top && realPath('.git'));
  const git =
    dotGit && (yield* gitDirectoriesAt(files, dotGit, pathInEnvironment('GIT_COMMON_DIR')));
  return git ? yield* describe(files, git, realPath('.') ?? '', top) : undefined;
}

/** The names that lead from `top` down to `directory`, if it is inside. */
export function namesBetween(top: ByteString, directory: ByteString): ByteString[] | undefined {
  const prefix = from(top, '');
  if (directory === top) return [];
  return directory.startsWith(prefix) ? directory.slice(prefix.length).split('/') : undefined;
}

/** The repository whose work tree holds a directory, which is given by its real path. */
export function* repositoryAround(
  files: Files,
  directory: ByteString,
): Task<Repository | undefined> {
  const named = yield* namedRepository(files);
  const ceilings = (environment('GIT_CEILING_DIRECTORIES') ?? '')
    .split(delimiter)
    .map((path) => path && realPath(path));
  const [{ device }] = yield* files.inspect(directory);

  for (let up = directory; ; up = dirname(up)) {
    const found = up === named?.top ? named : yield* repositoryAt(files, up);
    if (found)
      return namesBetween(found.top, directory)?.includes('.git') === false ? found : undefined;
    if (named && namesBetween(named.top, up)) continue;
    const parent = dirname(up);
    if (parent === up || ceilings.includes(parent)) return undefined;
    const crossesMount = (yield* files.inspect(parent))[0].device !== device;
    if (crossesMount && !environmentIsTrue('GIT_DISCOVERY_ACROSS_FILESYSTEM')) return undefined;
  }
}
