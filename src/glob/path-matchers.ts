// Turns each pattern into path matchers. A path matcher is a list of components, which test the
// names in a path from left to right.
import type { Settings } from './options';
import type { NormalizedPattern, NormalizedPatterns } from './patterns';
import {
  anyName,
  type Dialect,
  exactSegment,
  expressionOf,
  looseSegment,
  plainSegment,
  type SegmentMatcher,
} from './segments';
import { fixedName } from './syntax';

const MAX_SPELLINGS = 256;

export interface Component {
  readonly segment: SegmentMatcher;
  /** Whether this component matches zero or more names, as `**` does, and not exactly one name. */
  readonly repeats: boolean;
}

export interface PathMatcher {
  readonly components: readonly Component[];
  /**
   * A final test of the whole path, for patterns where `components` alone may accept too many
   * paths. `path` is relative to the directory where matching starts. That directory may be above
   * the working directory if a pattern starts with `..`.
   */
  readonly confirm?: (path: string) => boolean;
}

const once = (segment: SegmentMatcher): Component => ({ segment, repeats: false });
const anyNames = (dot: boolean): Component => ({ segment: anyName(dot), repeats: true });
const exactComponents = (names: readonly string[]): Component[] =>
  names.map(exactSegment).map(once);

/**
 * Translates a pattern into one test for each name in a path. The tests match exactly what
 * picomatch would. Returns undefined if a segment of the pattern is too complex.
 */
function plainComponents(
  { ups, segments }: NormalizedPattern,
  dialect: Dialect,
): Component[] | undefined {
  const components: Component[] = [];
  for (const source of segments) {
    if (source === '**' && !dialect.noglobstar) {
      if (!components.at(-1)?.repeats) components.push(anyNames(dialect.dot));
      continue;
    }
    const segment = plainSegment(source, dialect);
    if (!segment) return undefined;
    components.push(once(segment));
  }
  // A trailing `**` also matches the directory before it: `a/**` matches `a`. There are two
  // exceptions. A lone `**` does not match the working directory. And the rule does not apply after
  // a segment that ends with a star: `a*/**` does not match `a`.
  const before = segments.findLast((source) => source !== '**');
  if (components.at(-1)?.repeats && (before === undefined ? ups === 0 : before.endsWith('*')))
    components.push(once(anyName(dialect.dot)));
  return components;
}

function looseComponents(segments: readonly string[], dialect: Dialect): Component[] {
  const components: Component[] = [];
  for (const [at, source] of segments.entries()) {
    if (source === '**') {
      // picomatch merges consecutive `**` segments into a globstar, even if globstars are turned
      // off.
      if (dialect.noglobstar && segments[at + 1] === '**') return [...components, anyNames(true)];
      components.push(dialect.noglobstar ? once(anyName(dialect.dot)) : anyNames(dialect.dot));
      continue;
    }
    const segment = source && (plainSegment(source, dialect) ?? looseSegment(source, dialect));
    if (!segment) return [...components, anyNames(true)];
    components.push(once(segment));
  }
  return components;
}

/**
 * Expands each brace list that contains a slash into separate patterns. A search for `{a,b/c}/d`
 * then needs to open only the directories that the list names.
 */
function spellingsOf(text: string): string[] {
  if (/[()[\]"\\]|\.\./.test(text)) return [text];
  const done: string[] = [];
  const pending = [text];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const list = /\{[^{}]*\/|\/[^{}]*\}/.test(next) && /\{([^{},]*,[^{}]*)\}/.exec(next);
    if (!list) {
      done.push(next);
      continue;
    }
    const [start, end] = [next.slice(0, list.index), next.slice(list.index + list[0].length)];
    for (const item of list[1].split(',')) pending.push(start + item + end);
    if (done.length + pending.length > MAX_SPELLINGS) return [text];
  }
  return done;
}

/**
 * In picomatch, the pattern with the segments `a`, `**` and `?(b)` matches the path `a`, because
 * the last two segments can both match nothing. For patterns of this kind, returns extra matchers
 * that end just before the `**`.
 */
function shortcutsOf(components: readonly Component[]): Component[][] {
  const mayBeEmpty = (component?: Component): boolean =>
    component?.repeats === false && component.segment.test('');
  return components.flatMap(({ repeats }, at) =>
    at > 0 && repeats && mayBeEmpty(components[at + 1]) ? [components.slice(0, at)] : [],
  );
}

function looseAlternatives(
  { segments, mayNegate }: NormalizedPattern,
  dialect: Dialect,
): Component[][] {
  if (mayNegate && dialect.noextglob) return [[anyNames(true)]];
  const text = segments.join('/');
  const spellings = dialect.nobrace ? [text] : spellingsOf(text);
  // Inside braces, picomatch lets a star match a leading dot.
  const dot = dialect.dot || (spellings.length > 1 && /\{[^}]*\*|\}\*/.test(text));
  // picomatch lets a leading `**/` match nothing, even where globstars are off.
  if (dialect.noglobstar && text.startsWith('**/')) spellings.push(text.slice(3));
  const alternatives = spellings.map((spelling) =>
    looseComponents(spelling.split('/'), { ...dialect, dot }),
  );
  return alternatives.concat(alternatives.flatMap(shortcutsOf));
}

/**
 * Builds the matchers for a pattern. A pattern such as `../a` makes matching start above the
 * working directory. `toCwd` lists the directory names from that starting directory down to the
 * working directory.
 */
function matchersOf(
  pattern: NormalizedPattern,
  toCwd: readonly string[],
  dialect: Dialect,
): PathMatcher[] {
  const { ups, segments } = pattern;
  const above = toCwd.slice(0, toCwd.length - ups);
  const lead = exactComponents(above);
  const matchers: PathMatcher[] = [];
  // picomatch also matches a path that is spelled just like the pattern.
  if (segments.at(-1) !== '**' && segments.some((source) => /[?()[\]{}|"\\+$^]/.test(source)))
    matchers.push({ components: [...lead, ...exactComponents(segments)] });

  const plain = plainComponents(pattern, dialect);
  if (plain) return [...matchers, { components: [...lead, ...plain] }];

  const dots = new Array<string>(ups).fill('..').join('/');
  const fromCwd = (path: string): string => (dots && path ? `${dots}/${path}` : dots || path);
  const expression = expressionOf(fromCwd(segments.join('/')), dialect, pattern.mayNegate);
  const skipped = above.reduce((length, name) => length + name.length + 1, 0);
  const confirm = (path: string): boolean => {
    const subject = fromCwd(path.slice(skipped));
    return subject !== '' && expression.test(subject);
  };
  for (const components of looseAlternatives(pattern, dialect))
    matchers.push({ components: [...lead, ...components], confirm });
  return matchers;
}

/**
 * Restricts a matcher so that it rejects one directory and everything below that directory. `names`
 * is the directory's path, split at each slash.
 */
function avoiding(names: readonly string[], { components, confirm }: PathMatcher): PathMatcher {
  const prefix = `${names.join('/')}/`;
  return {
    components,
    confirm: (path) => !`${path}/`.startsWith(prefix) && confirm?.(path) !== false,
  };
}

export function allMatchers(
  { wanted, ignored, toCwd }: NormalizedPatterns,
  settings: Settings,
): { wanted: PathMatcher[]; ignored: PathMatcher[] } {
  const dialect = {
    dot: settings.dot,
    nocase: !settings.caseSensitiveMatch,
    nobrace: !settings.braceExpansion,
    noextglob: !settings.extglob,
    noglobstar: !settings.globstar,
  };
  // An ignore pattern such as `../**` normally applies only to paths outside `cwd`. The exception
  // is when a search pattern such as `../*/a` goes up and can come back into `cwd` through a
  // wildcard.
  const comesBack = wanted.some(
    ({ ups, segments: [first] }) => ups > 0 && first && fixedName(first) === undefined,
  );
  return {
    wanted: wanted.flatMap((pattern) => matchersOf(pattern, toCwd, dialect)),
    ignored: ignored.flatMap((pattern) => {
      const matchers = matchersOf(pattern, toCwd, dialect);
      if (pattern.ups === 0 || (comesBack && !pattern.staysOutside)) return matchers;
      const wayBack = toCwd.slice(0, toCwd.length - pattern.ups + 1);
      return matchers.map((matcher) => avoiding(wayBack, matcher));
    }),
  };
}
