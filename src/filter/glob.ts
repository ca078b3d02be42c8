// The syntax of the command's globs: braces, wildcards and classes.
import type { Literal } from '../model/literals';
import type { Pattern } from '../pattern/pattern-set';
import { ANY_CHARACTER, CLASS, GLOBSTAR, Segment, STAR } from '../pattern/segment';
import { OptionError } from '../system/errors';
import { checkLength, POSIX_CLASSES, toNfc } from './matching';

const MAX_ALTERNATIVES = 10_000;
/** The limit on the total length of all the patterns that one glob's braces expand to. */
const MAX_EXPANDED_LENGTH = 1_000_000;

const NUMBER_RANGE = /^(-?\d+)\.\.(-?\d+)$/;
const LETTER_RANGE = /^(?:[a-z]\.\.[a-z]|[A-Z]\.\.[A-Z])$/;
const POSIX_CLASS = `\\[:(?:${Object.keys(POSIX_CLASSES).join('|')}):\\]`;

/** A parsed glob, after brace expansion. */
export interface Glob extends Pattern {
  /** The glob as the user gave it, before brace expansion. */
  readonly source: string;
  /** The glob's text without a trailing `/`. Set only for a glob that matches paths, not names. */
  readonly pathText?: string;
}

/**
 * Splits a glob into tokens: escapes, character classes and single characters. A brace or star
 * inside an escape or a class is literal.
 */
function tokenize(glob: string): string[] {
  const anyClass = `\\[[!^]?\\]?(?:${POSIX_CLASS}|\\\\.|[^\\]\\\\])*\\](?<!\\[[!^]?\\])`;
  return glob.match(new RegExp(`\\\\.|${anyClass}|.`, 'gsu')) ?? [];
}

// ---- Braces

function checkSize(count: number, characters = 0): void {
  if (count > MAX_ALTERNATIVES) {
    throw new OptionError(
      `its braces make more than ${MAX_ALTERNATIVES} patterns; use a class or *`,
    );
  }
  if (characters > MAX_EXPANDED_LENGTH)
    throw new OptionError(
      `its braces make more than ${MAX_EXPANDED_LENGTH} characters; use a class or *`,
    );
}

function totalLength(texts: readonly string[]): number {
  return texts.reduce((sum, text) => sum + text.length, 0);
}

function range(from: number, to: number): number[] {
  const count = Math.abs(to - from) + 1;
  checkSize(count);
  return Array.from({ length: count }, (_, offset) => from + (to < from ? -offset : offset));
}

function expandRange(text: string): string[] | undefined {
  if (LETTER_RANGE.test(text)) {
    return range(text.charCodeAt(0), text.charCodeAt(3)).map((code) => String.fromCharCode(code));
  }
  const [, from, to] = NUMBER_RANGE.exec(text) ?? [];
  if (!from) return undefined;
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  return range(Number(from), Number(to)).map((number) => String(number).padStart(width, '0'));
}

/**
 * Reads the braces that open at `start`. Returns their comma-separated parts, and the position
 * after the closing brace.
 */
function readBraces(
  tokens: string[],
  start: number,
): { parts: string[][]; end: number } | undefined {
  const parts: string[][] = [[]];
  let depth = 0;
  for (let position = start + 1; position < tokens.length; position++) {
    const token = tokens[position];
    if (token === '}' && depth-- === 0) return { parts, end: position + 1 };
    if (token === '{') depth++;
    if (token === ',' && depth === 0) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return undefined;
}

function expand(tokens: string[]): string[] {
  let results = [''];
  let plain = '';
  const append = (choices: readonly string[]): void => {
    const count = results.length * choices.length;
    const shared = totalLength(results) * choices.length + totalLength(choices) * results.length;
    checkSize(count, shared + plain.length * count);
    results = results.flatMap((start) => choices.map((choice) => start + plain + choice));
    plain = '';
  };
  for (let position = 0; position < tokens.length; ) {
    const braces = tokens[position] === '{' ? readBraces(tokens, position) : undefined;
    const choices =
      braces &&
      (braces.parts.length > 1 ? expandParts(braces.parts) : expandRange(braces.parts[0].join('')));
    if (choices) append(choices);
    else plain += tokens[position];
    position = braces && choices ? braces.end : position + 1;
  }
  append(['']);
  return results;
}

function expandParts(parts: string[][]): string[] {
  const choices: string[] = [];
  for (const part of parts) checkSize(choices.push(...expand(part)), totalLength(choices));
  return choices;
}

/** Expands `{a,b}` and `{1..9}` as a shell does. Any other brace stands for itself. */
export function expandBraces(glob: string): string[] {
  checkLength(glob);
  return glob.includes('{') ? expand(tokenize(glob)) : [glob];
}

// ---- Wildcards

function unescaped(token: string): string {
  return token.length > 1 && token.startsWith('\\') ? token.slice(1) : token;
}

function classSource(token: string): string {
  const [, negation, inside] = /^\[([!^]?)(.*)\]$/s.exec(token) as string[];
  const members = inside.match(new RegExp(`${POSIX_CLASS}|\\\\?.`, 'gsu')) ?? [];
  const namedAt = (at: number): string | undefined => POSIX_CLASSES[members[at]?.slice(2, -2)];
  const sources = members.map((member, at) => {
    if (member === '-' && !namedAt(at - 1) && !namedAt(at + 1)) return member;
    return namedAt(at) ?? `\\u{${unescaped(member).codePointAt(0)?.toString(16)}}`;
  });
  const source = `[${negation && '^'}${sources.join('')}]`;
  try {
    return new RegExp(source, 'u').source;
  } catch {
    throw new OptionError(
      'a class in it is malformed; write one like [a-z], [!0-9] or [[:alpha:]]',
    );
  }
}

interface SegmentSource {
  text: string;
  readonly classes: string[];
}

function addToken(part: SegmentSource, token: string): void {
  const character = unescaped(token);
  const isClass = token.length > 1 && token.startsWith('[');
  // A parsed glob uses `/` and NUL as markers for wildcards, so a literal `/` or NUL is stored as a
  // character class with one member.
  if (isClass || token === '?' || character === '/' || character === '\0') {
    part.text += CLASS;
    part.classes.push(token === '?' ? ANY_CHARACTER : classSource(isClass ? token : `[${token}]`));
  } else {
    part.text += token === '*' ? STAR : character;
  }
}

/** Parses a glob, after brace expansion, for matching arbitrary text. A `/` has no special meaning. */
export function parseTextGlob(glob: string, caseSensitive: boolean): Segment {
  const part: SegmentSource = { text: '', classes: [] };
  for (const token of tokenize(toNfc(glob))) addToken(part, token);
  return new Segment(part.text, part.classes, { isUnicode: true, ignoresCase: !caseSensitive });
}

/** Splits a glob into segments at its slashes. A segment that is `**` is returned as GLOBSTAR. */
function parseSegments(glob: string, caseSensitive: boolean): Segment[] {
  const matchMode = { isUnicode: true, ignoresCase: !caseSensitive };
  const segmentOf = (text: string, classes: readonly string[]): Segment =>
    text === STAR + STAR ? GLOBSTAR : new Segment(text, classes, matchMode);
  if (!/[\\[?\0]/.test(glob))
    return glob.split('/').map((text) => segmentOf(text.replaceAll('*', STAR), []));

  const parts: SegmentSource[] = [{ text: '', classes: [] }];
  for (const token of tokenize(glob)) {
    if (unescaped(token) === '/') parts.push({ text: '', classes: [] });
    else addToken(parts[parts.length - 1], token);
  }
  return parts.map(({ text, classes }) => segmentOf(text, classes));
}

/**
 * Returns the patterns for a glob's segments. A trailing `**` needs two patterns: for `a/**`, one
 * pattern matches `a` itself, and the other matches everything below `a`.
 */
function patternsOf(parsed: readonly Segment[]): (readonly Segment[])[] {
  const segments = parsed.filter(
    (segment, at) => segment !== GLOBSTAR || parsed[at - 1] !== GLOBSTAR,
  );
  if (segments.at(-1) !== GLOBSTAR) return [segments];
  const below = [...segments, new Segment(STAR, [], { isUnicode: true, ignoresCase: false })];
  return segments.length > 1 ? [segments.slice(0, -1), below] : [below];
}

/**
 * Parses a glob after brace expansion. A trailing `/` means directories only. In a glob on paths, a
 * leading `./` or `/` means the root.
 */
export function parseGlob(
  text: string,
  subject: 'name' | 'path',
  caseSensitive: boolean,
  source: string = text,
): Glob[] {
  const bare = toNfc(text).replace(/(?<!\/)\/+$/, '');
  const pathText = subject === 'path' ? bare : undefined;
  const parsed = parseSegments(pathText?.replace(/^(?:\.?\/)+/, '') ?? bare, caseSensitive);
  return patternsOf(subject === 'path' ? parsed : [GLOBSTAR, ...parsed]).map((segments) => ({
    segments,
    directoriesOnly: text.endsWith('/'),
    source,
    pathText,
  }));
}

/** Expands the braces, and throws if the glob is malformed or too large. */
export function checkedAlternatives(glob: string): string[] {
  const alternatives = expandBraces(glob);
  // Check the syntax once, on the unexpanded glob. That is enough, because only a character class
  // can be malformed, and brace expansion never changes a class.
  if (glob.includes('[')) parseSegments(toNfc(glob), true);
  return alternatives;
}

/**
 * Builds a glob that matches names containing `literal.text`. `literal` also says where the text
 * must appear, such as at the end of the name.
 */
export function literalGlob(literal: Literal, caseSensitive: boolean): Glob {
  const segment = Segment.ofLiteral(literal, { isUnicode: true, ignoresCase: !caseSensitive });
  return { segments: [GLOBSTAR, segment], directoriesOnly: false, source: literal.text };
}
