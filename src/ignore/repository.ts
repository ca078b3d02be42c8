// Finds repositories as git does, without git.
import { dirname } from 'node:path';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { ByteString } from '../system/text';
import { Config, type GitDirectories } from './config';
import { ceilingDirectories, isEnvTrue, pathInEnvironment, userConfigPath } from './environment';
import { type FileAccess, joinPath, realPath } from './files';
import { hasValidHead } from './head';
import type { NameSettings } from './scope';

export interface Repository extends NameSettings {
  /** The top directory of the repository's work tree. */
  readonly top: ByteString;
  /** The path of the user's global git ignore file. The repository's info/exclude overrides it. */
  readonly userRules: ByteString | undefined;
  readonly ownRules: ByteString;
}

/** The directories of a repository that GIT_COMMON_DIR and GIT_OBJECT_DIRECTORY relocate. */
interface MovedParts {
  readonly common?: ByteString | undefined;
  readonly objects?: ByteString | undefined;
}

function firstLine(text: ByteString): ByteString {
  return text.split(/[\r\n]/, 1)[0];
}

/**
 * Finds the git directories for a `.git` directory or `.git` file. Returns undefined if they do not
 * form a repository.
 */
function* gitDirectoriesAt(
  files: FileAccess,
  dotGit: ByteString,
  moved: MovedParts = {},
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
  if (!(yield* hasValidHead(files, own))) return undefined;
  const shared = moved.common ?? (yield* files.read(joinPath(own, 'commondir')));
  const common = shared ? joinPath(own, firstLine(shared)) : own;
  const parts = yield* files.stat(
    moved.objects ?? joinPath(common, 'objects'),
    joinPath(common, 'refs'),
  );
  return parts.every((part) => part.type === TypeCode.dir) ? { own, common } : undefined;
}

function* loadRepository(
  files: FileAccess,
  git: GitDirectories,
  defaultTop: ByteString,
  givenTop?: ByteString,
): Task<Repository> {
  const config = yield* Config.load(files, git, defaultTop, givenTop);
  const { top } = config;
  const userRules = (yield* config.path('core.excludesfile')) ?? userConfigPath('ignore');
  const composes = process.platform === 'darwin' && config.isOn('core.precomposeunicode');
  return {
    top,
    ignoreCase: config.isOn('core.ignorecase'),
    accents: composes ? 'composedNames' : 'bytes',
    userRules: userRules ? joinPath(top, userRules) : undefined,
    ownRules: joinPath(git.common, 'info/exclude'),
  };
}

/** Loads the repository whose `.git` is in this directory, if there is such a repository. */
export function* repositoryAt(
  files: FileAccess,
  directory: ByteString,
): Task<Repository | undefined> {
  const git = yield* gitDirectoriesAt(files, joinPath(directory, '.git'));
  return git && (yield* loadRepository(files, git, directory));
}

/**
 * Returns the parent directory in which to look for a repository next, or undefined where git stops
 * looking.
 */
function* nextUp(
  files: FileAccess,
  directory: ByteString,
  ceilings: readonly ByteString[],
): Task<ByteString | undefined> {
  const parent = dirname(directory);
  if (parent === directory || ceilings.includes(parent)) return undefined;
  if (isEnvTrue('GIT_DISCOVERY_ACROSS_FILESYSTEM')) return parent;
  const [here, above] = yield* files.stat(directory, parent);
  return here.device === above.device ? parent : undefined;
}

/**
 * Loads the repository that git would use in the working directory, if GIT_DIR or a related
 * variable is set.
 */
function* repositoryFromEnvironment(
  files: FileAccess,
  ceilings: readonly ByteString[],
): Task<Repository | undefined> {
  const top = pathInEnvironment('GIT_WORK_TREE');
  const moved = {
    common: pathInEnvironment('GIT_COMMON_DIR'),
    objects: pathInEnvironment('GIT_OBJECT_DIRECTORY'),
  };
  const dotGit = pathInEnvironment('GIT_DIR');
  if (dotGit) {
    const git = yield* gitDirectoriesAt(files, dotGit, moved);
    return git && (yield* loadRepository(files, git, realPath('.') ?? '', top));
  }
  if (!(top || moved.common || moved.objects)) return undefined;
  for (let up = realPath('.'); up; up = yield* nextUp(files, up, ceilings)) {
    const git = yield* gitDirectoriesAt(files, joinPath(up, '.git'), moved);
    if (git) return yield* loadRepository(files, git, up, top);
  }
  return undefined;
}

/**
 * Returns the names that lead from `top` down to `directory`, or undefined if `directory` is
 * outside `top`.
 */
export function namesBetween(top: ByteString, directory: ByteString): ByteString[] | undefined {
  const prefix = joinPath(top, '');
  if (directory === top) return [];
  return directory.startsWith(prefix) ? directory.slice(prefix.length).split('/') : undefined;
}

/** Loads the repository whose work tree contains `directory`, which must be a real path. */
export function* enclosingRepository(
  files: FileAccess,
  directory: ByteString,
): Task<Repository | undefined> {
  const ceilings = ceilingDirectories();
  const named = yield* repositoryFromEnvironment(files, ceilings);
  for (let up: ByteString | undefined = directory; up; ) {
    const found = up === named?.top ? named : yield* repositoryAt(files, up);
    if (found)
      return namesBetween(found.top, directory)?.includes('.git') === false ? found : undefined;
    up = named && namesBetween(named.top, up) ? dirname(up) : yield* nextUp(files, up, ceilings);
  }
  return undefined;
}
