// Hints for patterns that are valid but cannot do what the user meant. Each hint suggests a pattern
// that works.

import { isAbsolute, sep } from 'node:path';
import { expandBraces, parseGlob } from '../filter/glob';
import { POSIX_CLASSES } from '../filter/matching';
import { GLOBSTAR } from '../pattern/segment';
import { maxDepthOf, type SearchOptions } from '../search/options';
import { quoted } from '../system/escaping';
import { fromByteString } from '../system/text';

export interface PatternHint {
  readonly text: string;
  /**
   * Whether the pattern is certainly a mistake. If false, the hint is shown only when nothing has
   * matched.
   */
  readonly isCertain: boolean;
}

/**
 * Returns a hint for a pattern, or undefined if none applies. Some hints warn that an option, such
 * as --no-hidden, hides everything the pattern matches. Such a warning is pointless for a pattern
 * after `--not`, so the caller turns it off by passing undefined as `search`.
 */
export type PatternCheck = (
  pattern: string,
  search: SearchOptions | undefined,
) => PatternHint | undefined;

const never = (text: string): PatternHint => ({ text, isCertain: true });
const ifUnmatched = (text: string): PatternHint => ({ text, isCertain: false });

/** Finds syntax in a glob that comes from extended globs, regular expressions or Windows paths. */
function checkGlobSyntax(glob: string): PatternHint | undefined {
  if (!/[[(|\\$^]|\.\*/.test(glob)) return undefined;
  const unknown = /\[[!^]?[^\]]*\[:(\w+):\]/.exec(glob)?.[1];
  if (unknown && !Object.hasOwn(POSIX_CLASSES, unknown))
    return never(
      `there is no class [:${unknown}:]; write one of ${Object.keys(POSIX_CLASSES)
        .map((name) => `[:${name}:]`)
        .join(' ')}`,
    );
  if (/(?<![[\\])\[:[a-z]+:\](?![^[]*\])/.test(glob))
    return ifUnmatched(
      `a class needs two brackets; write ${quoted(glob.replace(/\[:[a-z]+:\]/g, '[$&]'))}`,
    );
  if (/^!\(.*\)$/.test(glob))
    return ifUnmatched(
      `!( ) is plain text here; write --not --name ${quoted(asBraces(glob.slice(2, -1)))}`,
    );
  if (/[+*!]\(.*\)|^\^|\$$|\.\*[^/]*\\\.|\\[dws]\b/.test(glob))
    return ifUnmatched('this is a glob; for repeats and anchors, use --regex');
  if (/\\[\w*]/.test(glob))
    return ifUnmatched(
      `\\ escapes the next character; to separate directories, write ${quoted(glob.replaceAll('\\', '/'))}`,
    );
  const withBraces = glob.replace(/([@?]?)\(([^()]*)\)/g, (whole, kind, inside) =>
    kind || inside.includes('|')
      ? `{${inside.replaceAll('|', ',')}${kind === '?' ? ',' : ''}}`
      : whole,
  );
  const fixed = asBraces(
    withBraces.replace(/\{([^{},]*)\}/g, (whole, inside) =>
      glob.includes(whole) ? whole : inside,
    ),
  );
  return fixed === glob
    ? undefined
    : ifUnmatched(`alternatives go in braces; write ${quoted(fixed)}`);
}

function asBraces(alternatives: string): string {
  return alternatives.includes('|') ? `{${alternatives.replaceAll('|', ',')}}` : alternatives;
}

/**
 * Removes a root's path from the start of a glob, if present. Returns undefined for an absolute
 * glob.
 */
function belowRoot(glob: string, { roots = [] }: SearchOptions = {}): string | undefined {
  if (isAbsolute(glob)) return undefined;
  const bare = (path: string): string => path.replace(/^(?:\.\/+)+/, '');
  const prefixes = roots.map((root) =>
    bare(fromByteString(root).replaceAll(sep, '/').replace(/\/*$/, '/')),
  );
  const text = bare(glob);
  return text.slice(
    prefixes.reduce(
      (max, prefix) => (text.startsWith(prefix) ? Math.max(max, prefix.length) : max),
      0,
    ),
  );
}

function checkSegments(glob: string, search: SearchOptions | undefined): PatternHint | undefined {
  const rest = belowRoot(glob, search) ?? glob;
  if (!/[^/]\/\.?\/+[^/]/.test(rest) || glob.includes('{')) return undefined;
  return never(
    `no path has an empty or "." segment; write ${quoted(glob.replace(/(?<=[^/])(?:\/\.?)+\//g, '/'))}`,
  );
}

function checkHidden(glob: string, search: SearchOptions | undefined): PatternHint | undefined {
  const isHidden = (text: string): boolean =>
    /(?:^|\/)\\?\.(?!\.?\/)/.test(belowRoot(text, search) ?? '');
  if (!search?.noHidden || !expandBraces(glob).every(isHidden)) return undefined;
  return never('--no-hidden skips every name that begins with a dot; leave that flag out');
}

function checkDepth(glob: string, search: SearchOptions | undefined): PatternHint | undefined {
  if (!search || !Number.isFinite(maxDepthOf(search))) return undefined;
  const depth = expandBraces(glob)
    .flatMap((text) => parseGlob(belowRoot(text, search) ?? '*', 'path', true))
    .reduce(
      (min, { segments }) =>
        Math.min(min, segments.filter((segment) => segment !== GLOBSTAR).length),
      Number.POSITIVE_INFINITY,
    );
  if (depth <= Math.max(1, maxDepthOf(search))) return undefined;
  return never(
    `its matches lie at least ${depth} levels down; ${search.recursive ? `write --max-depth ${depth}` : 'add -r'}`,
  );
}

function checkNegation(glob: string, flag: string): PatternHint | undefined {
  return /^![^(]/.test(glob)
    ? ifUnmatched(`! is plain text here; write ${flag} ${quoted(glob.slice(1))}`)
    : undefined;
}

/** The hint for a glob whose `*` was meant as `**`. `corrected` is the glob to suggest. */
function oneLevelOnly(corrected: string): string {
  return `* stands for one level only; for any depth, write ${quoted(corrected)}`;
}

/**
 * Hints that a path glob must match from the search root. In find and fd, it may match at any
 * depth.
 */
function checkAnchor(glob: string, search: SearchOptions | undefined): PatternHint | undefined {
  // Give no hint under --shard: one shard of a search may have no match even if the glob is right.
  if (!search?.recursive || search.shard) return undefined;
  if (/^\*\/[^*]+\/\*$/.test(glob)) return never(oneLevelOnly(`*${glob}*`));
  return belowRoot(glob, search) === glob && !/^[*{]/.test(glob)
    ? ifUnmatched(`it must match from the root on; for any depth, write ${quoted(`**/${glob}`)}`)
    : undefined;
}

export const checkName: PatternCheck = (glob, search) =>
  checkHidden(glob, search) ?? checkNegation(glob, '--not --name') ?? checkGlobSyntax(glob);

export const checkPath: PatternCheck = (glob, search) =>
  checkSegments(glob, search) ??
  checkHidden(glob, search) ??
  checkDepth(glob, search) ??
  checkNegation(glob, '--not --path') ??
  checkGlobSyntax(glob) ??
  checkAnchor(glob, search);

export const checkExclusion: PatternCheck = (glob, search) =>
  checkSegments(glob, search) ??
  checkNegation(glob, `${glob.includes('/') ? '--path' : '--name'}`) ??
  checkGlobSyntax(glob);

/**
 * Checks a path glob that is meant to protect files from an action, as in --exclude with --delete.
 * Returns a hint if the glob matches fewer paths than the user probably expects.
 */
export const checkReach: PatternCheck = (glob, search) => {
  if (/^\*\/+[^/]/.test(glob)) return ifUnmatched(oneLevelOnly(`*${glob}`));
  if (glob.startsWith('~/')) return ifUnmatched('the shell has not expanded the ~');
  return /(?:^|\/)\.\.(?:\/|$)/.test(belowRoot(glob, search) ?? '')
    ? never('no path below a root has a ".." segment')
    : undefined;
};

export const checkExtension: PatternCheck = (list) => {
  if (!/[|;{(]|\w \w/.test(list)) return undefined;
  return ifUnmatched(
    `commas separate extensions; write ${quoted(
      list
        .split(/[|;{}(),\s]+/)
        .filter((part) => /\w/.test(part))
        .join(','),
    )}`,
  );
};

export const checkText: PatternCheck = (text) => {
  if (/^\^|\$$|\.\*|\|/.test(text))
    return ifUnmatched(`this is plain text; write --regex ${quoted(text)}`);
  return /[*?]/.test(text)
    ? ifUnmatched(`this is plain text; write --name ${quoted(text)}`)
    : undefined;
};

/**
 * Returns the literal text that each top-level alternative of a regular expression requires.
 * Character classes, groups and optional characters become `_`: `ab?|c[de]` gives `a_` and `c_`.
 */
function requiredParts(source: string): string[] {
  let text = source.replace(/\\([/.])|\\.|\[(?:\\.|[^\]\\])*\]/gs, (_, kept) =>
    kept === '.' ? '\0' : (kept ?? '_'),
  );
  for (
    let shorter = text.replace(/\([^()]*\)/g, '_');
    shorter !== text;
    shorter = text.replace(/\([^()]*\)/g, '_')
  )
    text = shorter;
  return text.replace(/.(?:[?*]|\{0)/gs, '_').split('|');
}

export const checkRegex: PatternCheck = (source, search) => {
  if (source.includes('/') && requiredParts(source).every((part) => part.includes('/')))
    return never(`a name has no "/"; write --path-regex ${quoted(source)}`);
  const isHidden =
    search?.noHidden && requiredParts(source).every((part) => part.startsWith('^\0'));
  return isHidden ? checkHidden('.*', search) : undefined;
};

export const checkPathRegex: PatternCheck = (source, search) => {
  const parts = requiredParts(source);
  if (parts.every((part) => /^\^\0?\//.test(part)))
    return never(
      `the path starts below the root; write ${quoted(source.replace(/\^(?:\\\.)?\\?\//g, '^'))}`,
    );
  const isFlat = search && !search.recursive;
  return isFlat && parts.every((part) => part.includes('/'))
    ? never('its matches lie in subdirectories; add -r')
    : undefined;
};
