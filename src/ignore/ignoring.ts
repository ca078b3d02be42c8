// The rule that the scanner is handed: it keeps a scope for each directory, and excludes by it.
import { TypeCode } from '../core/entry-type';
import { OptionError } from '../core/errors';
import type { Folder } from '../core/folder';
import type { Listing } from '../core/listing';
import type { Inquiry } from '../core/question';
import type { NamedRule, Review, Rule } from '../core/review';
import { type ByteString, fromByteString } from '../core/text';
import { Files, from, realPath } from './files';
import { type GivenFile, scopeOfGiven } from './given-files';
import { namesBetween, type Repository, repositoryAround, repositoryAt } from './repository';
import { type IgnoreRule, parseRuleFile } from './rule-file';
import { savedRules } from './saved-rules';
import { Rank, Scope } from './scope';
import { Name } from './wildcards';

const DOT = 0x2e;
const DOT_GIT = '.git';
const RULE_FILES = ['.gitignore', '.ignore'];
const NONE: readonly ByteString[] = [];

/** Which of `.git` and the rule files a sorted listing shows. */
function specialNamesIn(listing: Listing): readonly ByteString[] {
  let found = NONE;
  for (let index = 0; index < listing.count; index++) {
    const firstByte = listing.firstByte(index);
    if (firstByte > DOT) break;
    const name = firstByte === DOT ? listing.rawName(index) : '';
    if (name === DOT_GIT || RULE_FILES.includes(name)) found = [...found, name];
  }
  return found;
}

function ruleFor(scope: Scope, listing: Listing, index: number): IgnoreRule | undefined {
  const isDirectory = listing.type(index) === TypeCode.dir;
  return scope.ruleFor(
    new Name(listing.block.bytes, listing.nameStart(index), listing.nameEnd(index)),
    isDirectory,
  );
}

function* withRuleFile(
  scope: Scope,
  files: Files,
  path: ByteString,
  follow: boolean,
): Inquiry<Scope> {
  const contents = yield* files.read(path, follow);
  return contents
    ? scope.with(Rank.git, parseRuleFile(contents, files.shown(path), scope.ignoreCase))
    : scope;
}

function* withOwnFiles(
  outer: Scope,
  files: Files,
  directory: ByteString,
  names: readonly ByteString[],
): Inquiry<Scope> {
  const scope = names.includes('.gitignore')
    ? yield* withRuleFile(outer, files, from(directory, '.gitignore'), false)
    : outer;
  const path = from(directory, '.ignore');
  const contents = names.includes('.ignore') ? yield* files.read(path) : undefined;
  try {
    return contents
      ? scope.with(
          Rank.ignore,
          parseRuleFile(savedRules(contents), files.shown(path), scope.ignoreCase),
        )
      : scope;
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    files.complain(path, 'EINVAL', error.message);
    return scope;
  }
}

function* entering(repository: Repository, outer: Scope, files: Files): Inquiry<Scope> {
  let scope = outer.forRepository(repository.ignoreCase);
  for (const path of repository.excludeFiles) scope = yield* withRuleFile(scope, files, path, true);
  return scope;
}

/** What a root inherits from the directories above it, up to the top of its repository. */
function* inheritedByRoot(files: Files): Inquiry<Scope> {
  const root = realPath(files.located('.'));
  const repository = root && (yield* repositoryAround(files, root));
  if (!repository) return new Scope();
  let scope = yield* entering(repository, new Scope(), files);
  let directory = repository.top;
  for (const name of namesBetween(directory, root) ?? []) {
    scope = (yield* withOwnFiles(scope, files, directory, RULE_FILES)).below(name);
    directory = from(directory, name);
  }
  return scope;
}

export class Ignoring implements NamedRule {
  readonly label: string;
  private readonly scopes = new WeakMap<Folder, Scope>();

  /** The rules that start anew at each root. */
  private readonly given: Scope;

  constructor(
    files: readonly GivenFile[],
    base: ByteString,
    private readonly likeGit: boolean,
  ) {
    this.given = scopeOfGiven(files, base);
    this.label = likeGit ? 'gitignore' : 'ignoreFile';
  }

  readonly rule: Rule = (review) => {
    const { folder } = review.listing;
    const inherited = folder.parent && this.scopes.get(folder.parent)?.below(folder.name);
    const names = this.likeGit ? specialNamesIn(review.listing) : NONE;
    if (names.length > 0 || (this.likeGit && !inherited))
      return this.learn(review, inherited, names);
    return this.apply(review, inherited ?? this.given);
  };

  why(listing: Listing, index: number): string {
    const rule = ruleFor(this.scopes.get(listing.folder) ?? this.given, listing, index);
    if (!rule || rule.negated) return 'belongs to git';
    return `is ignored by "${fromByteString(rule.text)}" (${rule.file}, line ${rule.line})`;
  }

  private *learn(
    review: Review,
    inherited: Scope | undefined,
    names: readonly ByteString[],
  ): Inquiry {
    const files = new Files(review);
    let scope = inherited ?? (yield* inheritedByRoot(files)).over(this.given);
    const repository = inherited && names.includes(DOT_GIT) && (yield* repositoryAt(files, ''));
    if (repository) scope = yield* entering(repository, scope, files);
    if (names.includes(DOT_GIT))
      review.exclude((index) => review.listing.rawName(index) === DOT_GIT);
    this.apply(review, yield* withOwnFiles(scope, files, '', names));
  }

  private apply(review: Review, scope: Scope): undefined {
    const { listing, present } = review;
    review.exclude((index) => ruleFor(scope, listing, index)?.negated === false);
    // Subdirectories will ask for it, and `why` may.
    if (listing.mayHold(TypeCode.dir) || review.present !== present)
      this.scopes.set(listing.folder, scope);
  }
}
