// Turns a pattern into routes: lists of tests for the names in a path, from the top down.
import type { Settings } from './options';
import type { Pattern, Patterns } from './patterns';
import {
  anyName,
  type Dialect,
  exactSegment,
  expressionOf,
  looseSegment,
  plainSegment,
  type Segment,
} from './segments';
import { fixedName } from './syntax';

const MAX_SPELLINGS = 256;

export interface Leg {
  readonly segment: Segment;
  /** Whether it takes any number of names, none too, as `**` does. */
  readonly repeats: boolean;
}

export interface Route {
  readonly legs: readonly Leg[];
  /** Where the legs may match too much, this has the last word. It takes a path below the top. */
  readonly confirm?: (path: string) => boolean;
}

const once = (segment: Segment): Leg => ({ segment, repeats: false });
const anyNames = (dot: boolean): Leg => ({ segment: anyName(dot), repeats: true });
const exactLegs = (names: readonly string[]): Leg[] => names.map(exactSegment).map(once);

/** Legs that match just what picomatch would, if every segment is plain. */
function plainLegs({ ups, segments }: Pattern, dialect: Dialect): Leg[] | undefined {
  const legs: Leg[] = [];
  for (const source of segments) {
    if (source === '**' && !dialect.noglobstar) {
      if (!legs.at(-1)?.repeats) legs.push(anyNames(dialect.dot));
      continue;
    }
    const segment = plainSegment(source, dialect);
    if (!segment) return undefined;
    legs.push(once(segment));
  }
  // A last `**` matches the directory before it, unless that is `cwd` or ends with a star.
  const before = segments.findLast((source) => source !== '**');
  if (legs.at(-1)?.repeats && (before === undefined ? ups === 0 : before.endsWith('*')))
    legs.push(once(anyName(dialect.dot)));
  return legs;
}

function looseLegs(segments: readonly string[], dialect: Dialect): Leg[] {
  const legs: Leg[] = [];
  for (const [at, source] of segments.entries()) {
    if (source === '**') {
      // picomatch merges a run of them, even where globstars are off.
      if (dialect.noglobstar && segments[at + 1] === '**') return [...legs, anyNames(true)];
      legs.push(dialect.noglobstar ? once(anyName(dialect.dot)) : anyNames(dialect.dot));
      continue;
    }
    const segment = source && (plainSegment(source, dialect) ?? looseSegment(source, dialect));
    if (!segment) return [...legs, anyNames(true)];
    legs.push(once(segment));
  }
  return legs;
}

/** Spells out the lists that hold a slash, so that `{src,lib/core}/*` opens no other directory. */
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

/** Where `**` is followed by what may be empty, as `?(b)` may, picomatch can match without both. */
function shortcutsOf(legs: readonly Leg[]): Leg[][] {
  const mayBeEmpty = (leg?: Leg): boolean => leg?.repeats === false && leg.segment.test('');
  return legs.flatMap(({ repeats }, at) =>
    at > 0 && repeats && mayBeEmpty(legs[at + 1]) ? [legs.slice(0, at)] : [],
  );
}

function looseWays({ segments, mayNegate }: Pattern, dialect: Dialect): Leg[][] {
  if (mayNegate && dialect.noextglob) return [[anyNames(true)]];
  const text = segments.join('/');
  const spellings = dialect.nobrace ? [text] : spellingsOf(text);
  // Inside braces, picomatch lets a star match a leading dot.
  const dot = dialect.dot || (spellings.length > 1 && /\{[^}]*\*|\}\*/.test(text));
  // picomatch lets a leading `**/` match nothing, even where globstars are off.
  if (dialect.noglobstar && text.startsWith('**/')) spellings.push(text.slice(3));
  const ways = spellings.map((spelling) => looseLegs(spelling.split('/'), { ...dialect, dot }));
  return ways.concat(ways.flatMap(shortcutsOf));
}

/** `toCwd` are the names from the top down to `cwd`. */
function routesOf(pattern: Pattern, toCwd: readonly string[], dialect: Dialect): Route[] {
  const { ups, segments } = pattern;
  const above = toCwd.slice(0, toCwd.length - ups);
  const lead = exactLegs(above);
  const routes: Route[] = [];
  // picomatch also matches a path that is spelled just like the pattern.
  if (segments.at(-1) !== '**' && segments.some((source) => /[?()[\]{}|"\\+$^]/.test(source)))
    routes.push({ legs: [...lead, ...exactLegs(segments)] });

  const plain = plainLegs(pattern, dialect);
  if (plain) return [...routes, { legs: [...lead, ...plain] }];

  const dots = new Array<string>(ups).fill('..').join('/');
  const fromCwd = (path: string): string => (dots && path ? `${dots}/${path}` : dots || path);
  const expression = expressionOf(fromCwd(segments.join('/')), dialect, pattern.mayNegate);
  const skipped = above.reduce((length, name) => length + name.length + 1, 0);
  const confirm = (path: string): boolean => {
    const subject = fromCwd(path.slice(skipped));
    return subject !== '' && expression.test(subject);
  };
  for (const legs of looseWays(pattern, dialect))
    routes.push({ legs: [...lead, ...legs], confirm });
  return routes;
}

/** Keeps a route from the directory with these names, and from all below it. */
function avoiding(names: readonly string[], { legs, confirm }: Route): Route {
  const prefix = `${names.join('/')}/`;
  return { legs, confirm: (path) => !`${path}/`.startsWith(prefix) && confirm?.(path) !== false };
}

export function allRoutes(
  { wanted, ignored, toCwd }: Patterns,
  settings: Settings,
): { wanted: Route[]; ignored: Route[] } {
  const dialect = {
    dot: settings.dot,
    nocase: !settings.caseSensitiveMatch,
    nobrace: !settings.braceExpansion,
    noextglob: !settings.extglob,
    noglobstar: !settings.globstar,
  };
  // Ignoring `../**` means "what is outside", unless a wanted pattern comes back in that way.
  const comesBack = wanted.some(
    ({ ups, segments: [first] }) => ups > 0 && first && fixedName(first) === undefined,
  );
  return {
    wanted: wanted.flatMap((pattern) => routesOf(pattern, toCwd, dialect)),
    ignored: ignored.flatMap((pattern) => {
      const routes = routesOf(pattern, toCwd, dialect);
      if (pattern.ups === 0 || (comesBack && !pattern.staysOutside)) return routes;
      const wayBack = toCwd.slice(0, toCwd.length - pattern.ups + 1);
      return routes.map((route) => avoiding(wayBack, route));
    }),
  };
}
