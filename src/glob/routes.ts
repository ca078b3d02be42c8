// Turns a pattern into routes: lists of tests for the names in a path, from the top down.
import type { Pattern } from './patterns';
import {
  anyName,
  type Dialect,
  exactSegment,
  expressionOf,
  looseSegment,
  plainSegment,
  type Segment,
} from './segments';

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
  for (const source of segments) {
    if (source === '**') {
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

function looseWays({ segments, mayNegate }: Pattern, dialect: Dialect): Leg[][] {
  if (mayNegate && dialect.noextglob) return [[anyNames(true)]];
  const text = segments.join('/');
  const spellings = dialect.nobrace ? [text] : spellingsOf(text);
  // Inside braces, picomatch lets a star match a leading dot.
  const dot = dialect.dot || (spellings.length > 1 && /\{[^}]*\*|\}\*/.test(text));
  // picomatch lets a leading `**/` match nothing, even where globstars are off.
  if (dialect.noglobstar && text.startsWith('**/')) spellings.push(text.slice(3));
  return spellings.map((spelling) => looseLegs(spelling.split('/'), { ...dialect, dot }));
}

/** `toCwd` are the names from the top down to `cwd`. */
export function routesOf(pattern: Pattern, toCwd: readonly string[], dialect: Dialect): Route[] {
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
