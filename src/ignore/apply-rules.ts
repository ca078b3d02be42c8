// The step that applies ignore rules. The step tracks the rules in force in each directory as a
// `Scope`.

import { isUtf8 } from 'node:buffer';
import type { Block } from '../model/block';
import type { Directory } from '../model/directory';
import { TypeCode } from '../model/entry';
import type { Task } from '../model/request';
import type { BlockState, Step } from '../model/step-interface';
import { STOP_EVERYWHERE, type Stops, stopWhereListed } from '../model/stops';
import { OptionError } from '../system/errors';
import { locateForFs } from '../system/paths';
import { type ByteString, fromByteString } from '../system/text';
import { MAX_FILE_SIZE, normalizeIgnoreFile, readWholeFile } from '../system/user-files';
import { FileAccess, type FileKind, joinPath, realPath } from './files';
import { enclosingRepository, namesBetween, type Repository, repositoryAt } from './repository';
import { type IgnoreRule, parseRuleFile } from './rule-file';
import { Precedence, Scope } from './scope';

const DOT = 0x2e;
const DOT_GIT = '.git';
const RULE_FILES = ['.gitignore', '.ignore'];
const STOP_AT_SPECIAL_NAMES = [DOT_GIT, ...RULE_FILES].map(stopWhereListed).join('');
const NONE: readonly ByteString[] = [];

export interface GivenFile {
  readonly path: ByteString;
  /**
   * The ignore file's contents, after `normalizeIgnoreFile`. If undefined, the file is read when
   * the search starts.
   */
  readonly text: ByteString | undefined;
}

function readRules(base: ByteString, path: ByteString): ByteString {
  try {
    return normalizeIgnoreFile(
      readWholeFile(locateForFs(base, path), MAX_FILE_SIZE).toString('latin1'),
    );
  } catch (error) {
    throw new OptionError(`${fromByteString(path)}: ${(error as Error).message}`);
  }
}

/** Warns if an ignore file is not UTF-8, because reading the file as Windows-1252 is only a guess. */
function warnOfCodePage(files: FileAccess, shown: string, text: ByteString): void {
  const isValid = (bytes: ByteString): boolean => isUtf8(Buffer.from(bytes, 'latin1'));
  if (isValid(text)) return;
  const line = text.split('\n').findIndex((rule) => !rule.startsWith('#') && !isValid(rule)) + 1;
  const advice = 'is not UTF-8, so it is read as Windows-1252 and as bytes; save the file as UTF-8';
  if (line > 0) files.warn(shown, 'EILSEQ', `line ${line} ${advice}`);
}

/**
 * Returns which of `.git`, `.gitignore` and `.ignore` are in a batch of entries. If a batch has any
 * of these names, it is guaranteed to hold all the entries of a single directory, sorted.
 */
function specialNamesIn(block: Block): readonly ByteString[] {
  let found = NONE;
  for (let index = 0; index < block.count; index++) {
    const firstByte = block.firstByte(index);
    if (firstByte > DOT) break;
    const name = firstByte === DOT ? block.rawName(index) : '';
    if (name === DOT_GIT || RULE_FILES.includes(name)) found = [...found, name];
  }
  return found;
}

function* withRuleFile(
  scope: Scope,
  files: FileAccess,
  path: ByteString,
  kind: FileKind,
): Task<Scope> {
  const contents = yield* files.read(path, kind);
  const { ignoreCase, accents } = scope.comparison;
  return contents
    ? scope.with(
        Precedence.git,
        parseRuleFile(contents, files.displayPath(path), ignoreCase, accents),
      )
    : scope;
}

function* withOwnFiles(
  outer: Scope,
  files: FileAccess,
  directory: ByteString,
  names: readonly ByteString[],
): Task<Scope> {
  const scope = names.includes('.gitignore')
    ? yield* withRuleFile(outer, files, joinPath(directory, '.gitignore'), 'gitignore')
    : outer;
  const path = joinPath(directory, '.ignore');
  const contents = names.includes('.ignore') ? yield* files.read(path) : undefined;
  if (!contents) return scope;
  try {
    const [text, shown] = [normalizeIgnoreFile(contents), files.displayPath(path)];
    warnOfCodePage(files, shown, text);
    return scope.with(
      Precedence.ignore,
      parseRuleFile(text, shown, scope.comparison.ignoreCase, 'either'),
    );
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    files.reportError(path, 'EINVAL', error.message);
    return scope;
  }
}

function* enterRepository(repository: Repository, outer: Scope, files: FileAccess): Task<Scope> {
  const { ignoreCase, userRules, ownRules } = repository;
  let scope = outer.forRepository(repository);
  // When git ignores case, it skips a directory named `.GIT` as well as `.git`. Add a rule that
  // does the same, and that no ignore file can override.
  if (ignoreCase) scope = scope.with(Precedence.dotGit, parseRuleFile(DOT_GIT, '', true));
  if (userRules) scope = yield* withRuleFile(scope, files, userRules, 'userRules');
  return yield* withRuleFile(scope, files, ownRules, 'other');
}

/**
 * Loads the rules that a root inherits from the directories above it, up to the top of its
 * repository.
 */
function* inheritedByRoot(files: FileAccess): Task<Scope> {
  const root = realPath(files.locate('.'));
  const repository = root && (yield* enclosingRepository(files, root));
  if (!repository) return new Scope();
  let scope = yield* enterRepository(repository, new Scope(), files);
  let directory = repository.top;
  for (const name of namesBetween(directory, root) ?? []) {
    scope = (yield* withOwnFiles(scope, files, directory, RULE_FILES)).below(name);
    directory = joinPath(directory, name);
  }
  return scope;
}

export class IgnoreStep implements Step {
  readonly label: string;
  private readonly scopes = new WeakMap<Directory, Scope>();
  private readonly skipped = new WeakSet<Directory>();

  /**
   * The rules from the files given with --ignore-file. Paths in these rules are relative to each
   * root of the search.
   */
  private readonly given: Scope;
  /**
   * The files from --ignore-file whose encoding has not been checked yet. The check waits for the
   * scan's first entries, so that a warning can be reported along with those entries.
   */
  private readonly unchecked: { shown: string; text: ByteString }[];
  private readonly warnings = new Set<string>();

  constructor(
    files: readonly GivenFile[],
    base: ByteString,
    private readonly gitignore: boolean,
    /** Whether a directory is skipped if any of its ignore files cannot be read. */
    private readonly isStrict = false,
  ) {
    this.unchecked = files.map(({ path, text }) => ({
      shown: fromByteString(path),
      text: text ?? readRules(base, path),
    }));
    this.given = this.unchecked.reduce(
      (scope, { shown, text }) =>
        scope.with(Precedence.given, parseRuleFile(text, shown, false, 'either')),
      new Scope(),
    );
    this.label = gitignore ? 'gitignore' : 'ignoreFile';
  }

  stops(directory: Directory): Stops {
    if (!this.gitignore) return this.scopeOf(directory).stops;
    // The rules that a root inherits from its ancestors are not loaded yet, so the directory reader
    // must not enter the root's subdirectories by itself.
    return directory.depth === 1
      ? STOP_EVERYWHERE
      : STOP_AT_SPECIAL_NAMES + this.scopeOf(directory).stops;
  }

  run(state: BlockState): Task | undefined {
    if (this.unchecked.length > 0) this.checkGiven(state);
    if (!this.gitignore) return this.apply(state);
    const names = specialNamesIn(state.block);
    const isRoot = state.block.top.depth === 1;
    return isRoot || names.length > 0 ? this.loadAndApply(state, isRoot, names) : this.apply(state);
  }

  why(block: Block, index: number): string {
    if (this.skipped.has(block.top)) return 'lies below an ignore file that could not be read';
    const rule = this.ruleFor(block, index);
    if (!rule?.file || rule.negated) return 'belongs to git';
    return `is ignored by "${fromByteString(rule.text)}" (${rule.file}, line ${rule.line})`;
  }

  private checkGiven(state: BlockState): void {
    const files = new FileAccess(state, this.warnings);
    for (const { shown, text } of this.unchecked.splice(0)) warnOfCodePage(files, shown, text);
  }

  /**
   * Returns the rules in force in a directory. A directory without ignore files inherits its
   * parent's rules.
   */
  private scopeOf(directory: Directory): Scope {
    const uncached: Directory[] = [];
    let up = directory;
    for (; up.depth > 1 && !this.scopes.has(up); up = up.parent as Directory) uncached.push(up);
    let scope = this.scopes.get(up) ?? this.given;
    for (let next = uncached.pop(); next; next = uncached.pop()) {
      scope = scope.below(next.name);
      this.scopes.set(next, scope);
    }
    return scope;
  }

  private *loadAndApply(state: BlockState, isRoot: boolean, names: readonly ByteString[]): Task {
    const files = new FileAccess(state, this.warnings, this.isStrict);
    const directory = state.block.top;
    let scope = isRoot ? (yield* inheritedByRoot(files)).over(this.given) : this.scopeOf(directory);
    const repository = !isRoot && names.includes(DOT_GIT) && (yield* repositoryAt(files, ''));
    if (repository) scope = yield* enterRepository(repository, scope, files);
    if (names.includes(DOT_GIT)) state.keep((index) => state.block.rawName(index) !== DOT_GIT);
    this.scopes.set(directory, yield* withOwnFiles(scope, files, '', names));
    if (this.isStrict && files.hasFailed) this.skipped.add(directory);
    this.apply(state);
  }

  private apply(state: BlockState): undefined {
    const { block } = state;
    if (this.skipped.has(block.top)) return state.exclude(state.kept);
    const isIgnored = (index: number): boolean => this.ruleFor(block, index)?.negated === false;
    state.exclude(this.scopeOf(block.top).ignoredIn(block, state.kept, isIgnored));
  }

  private ruleFor(block: Block, index: number): IgnoreRule | undefined {
    const name = block.rawName(index);
    return this.scopeOf(block.parent(index)).ruleFor(name, block.type(index) === TypeCode.dir);
  }
}
