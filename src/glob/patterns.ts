// Normalizes the caller's patterns, and finds the directory where the search starts.
import { isAbsolute, sep } from 'node:path';
import type { Settings } from './options';
import { escapePath, fixedName } from './syntax';

/**
 * A pattern in its simplest form. It has no `.` segments, and has `..` segments only at its start.
 * A detour is removed too: if `cwd` is named `a`, then `../a/b` becomes `b`.
 */
export interface NormalizedPattern {
  /** How many `..` segments the pattern starts with. */
  readonly ups: number;
  /** The rest of the pattern after the leading `..` segments, split at every slash. */
  readonly segments: readonly string[];
  /** Whether the pattern starts with `!(`, which is a negation if extglobs are turned off. */
  readonly mayNegate: boolean;
  /**
   * Whether this ignore pattern applies only to paths outside `cwd`. The pattern is matched from an
   * ancestor of `cwd`, but must skip the directories between that ancestor and `cwd`.
   */
  readonly staysOutside?: boolean;
}

export interface NormalizedPatterns {
  readonly wanted: readonly NormalizedPattern[];
  readonly ignored: readonly NormalizedPattern[];
  /** The highest directory that any pattern reaches, as the list of names in its absolute path. */
  readonly top: readonly string[];
  /** The path from `top` down to `cwd`, as a list of names. */
  readonly toCwd: readonly string[];
  /** The path from `top` down to the directory where the search starts, as a list of names. */
  readonly toStart: readonly string[];
}

/** Splits an absolute path into names. The first name is empty, or on Windows is the drive. */
function namesIn(directory: string): string[] {
  const names = directory.split(sep);
  return names.at(-1) === '' ? names.slice(0, -1) : names;
}

function isRooted(pattern: string): boolean {
  return pattern.startsWith('/') || (sep !== '/' && isAbsolute(pattern) && pattern[1] === ':');
}

function normalize(given: string, cwd: readonly string[], expand: boolean): NormalizedPattern {
  const typed = given.split('/');
  if (typed.length > 1 && typed.at(-1) === '') typed.pop();
  if (expand && !typed.at(-1)?.endsWith('*')) typed.push('**');

  const drive = isRooted(given) ? (typed.shift() as string) : '';
  const segments: string[] = [];
  let ups = isRooted(given) ? cwd.length - 1 : 0;
  for (const segment of typed) {
    if (segment === '..') {
      if (segments.pop() === undefined && ups < cwd.length - 1) ups++;
    } else if (segment !== '' && segment !== '.') {
      segments.push(segment);
    }
  }
  if (drive !== '' && drive.toLowerCase() !== cwd[0].toLowerCase())
    return { ups: cwd.length, segments: [drive, ...segments], mayNegate: false };

  for (; ups > 0 && segments.length > 0; ups--) {
    const name = cwd[cwd.length - ups];
    if (fixedName(segments[0]) !== name && segments[0] !== escapePath(name)) break;
    segments.shift();
  }
  return { ups, segments, mayNegate: ups === 0 && segments[0]?.startsWith('!(') === true };
}

/**
 * Returns the literal directory names at the start of a pattern, such as `src` in `src/*.c`. The
 * scan can start inside those directories.
 */
function fixedDirectories({ segments }: NormalizedPattern): string[] {
  const names: string[] = [];
  // `a/**` also matches `a` itself, so the scan must start in the parent of `a`.
  const last = segments.findLastIndex((segment) => segment !== '**');
  for (let at = 0; at < last; at++) {
    const name = fixedName(segments[at]);
    if (name === undefined || name === '.' || name === '..') break;
    names.push(name);
  }
  return names;
}

function commonStart(a: readonly string[], b: readonly string[]): readonly string[] {
  const end = a.findIndex((name, at) => name !== b[at]);
  return end < 0 ? a : a.slice(0, end);
}

function isNegated(pattern: string): boolean {
  return pattern[0] === '!' && pattern[1] !== '(';
}

/**
 * Expands one ignore pattern into all the patterns that are needed to apply it. `outside` says how
 * many levels above `cwd` the absolute search patterns start: 2 for `/a/*` if `cwd` is `/a/b/c`.
 */
function ignoredBy(text: string, pattern: NormalizedPattern, outside: number): NormalizedPattern[] {
  const { ups, segments } = pattern;
  if (ups > 0 || segments[0] !== '**') return [pattern];
  // A leading `**` also matches the start of an absolute path, so the pattern applies above `cwd`
  // too.
  if (text.startsWith('**'))
    return [
      pattern,
      ...Array.from({ length: outside }, (_, at) => ({
        ...pattern,
        ups: at + 1,
        staysOutside: true,
      })),
    ];
  // If `cwd` is named `a`, the pattern `../a` has been normalized to `**`, which does not match `a`
  // itself. So add an empty pattern, which does match `a`.
  const namesCwd = segments.every((segment) => segment === '**');
  return namesCwd ? [pattern, { ...pattern, segments: [] }] : [pattern];
}

export function readPatterns(settings: Settings): NormalizedPatterns {
  const { patterns, ignore, expandDirectories } = settings;
  const cwd = namesIn(settings.cwd);
  const normalized = (pattern: string): NormalizedPattern =>
    normalize(pattern, cwd, expandDirectories);
  const positive = patterns.filter((pattern) => !isNegated(pattern));
  const wanted = positive.map(normalized);
  const outside = wanted.reduce(
    (most, { ups }, at) => (isRooted(positive[at]) ? Math.max(most, ups) : most),
    0,
  );
  const negated = patterns.filter(isNegated).map((pattern) => pattern.slice(1));
  // An ignored path cannot be included again, so a negated ignore pattern is dropped.
  const ignored = [...ignore, ...negated]
    .filter((text) => text && !isNegated(text))
    .flatMap((text) => ignoredBy(text, normalized(text), outside));

  const ups = wanted.reduce((most, pattern) => Math.max(most, pattern.ups), 0);
  const toCwd = cwd.slice(cwd.length - ups);
  const starts = wanted.map((pattern): readonly string[] => [
    ...toCwd.slice(0, ups - pattern.ups),
    ...fixedDirectories(pattern),
  ]);
  let toStart = starts.reduce(commonStart, starts[0] ?? []);
  // With case-insensitive matching or `gitignore`, do not jump straight to a pattern's leading
  // directory, such as `src` in `src/*.c`. Only a listing of its parent shows the name's real
  // letter case, and whether git ignores it. The exception is a Windows drive, which has no parent.
  if (!settings.caseSensitiveMatch || settings.gitignore)
    toStart = toStart.slice(0, ups === cwd.length ? 1 : 0);
  return {
    wanted,
    ignored: ignored.filter((pattern) => pattern.ups <= ups),
    top: cwd.slice(0, cwd.length - ups),
    toCwd,
    toStart,
  };
}
