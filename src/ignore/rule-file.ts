// Parses one file of ignore rules.
import { type Pattern, PatternSet } from '../pattern/pattern-set';
import { GLOBSTAR } from '../pattern/segment';
import type { ByteString } from '../system/text';
import { type Accents, parseWithAccents } from './accents';

export interface IgnoreRule extends Pattern {
  /** The rule as it is written in the ignore file. */
  readonly text: ByteString;
  readonly line: number;
  readonly file: string;
  readonly negated: boolean;
}

function withoutTrailingSpaces(line: ByteString): ByteString {
  if (!line.endsWith(' ')) return line;
  let end = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '\\') end = ++at + 1;
    else if (line[at] !== ' ') end = at + 1;
  }
  return line.slice(0, end);
}

/** Parses the contents of an ignore file. `file` is the name to show in messages. */
export function parseRuleFile(
  contents: ByteString,
  file: string,
  ignoreCase: boolean,
  accents: Accents = 'bytes',
): PatternSet<IgnoreRule> {
  const rules: IgnoreRule[] = [];
  const lines = contents.replace(/^\xef\xbb\xbf/, '').split('\n');
  for (let line = 1; line <= lines.length; line++) {
    const raw = lines[line - 1];
    const text = raw.startsWith('#') ? '' : withoutTrailingSpaces(raw.replace(/\0.*|\r$/s, ''));
    if (text === '') continue;
    const negated = text.startsWith('!');
    const directoriesOnly = text.endsWith('/');
    const pattern = text.slice(negated ? 1 : 0, directoriesOnly ? -1 : undefined);
    const segments = parseWithAccents(pattern.replace(/^\//, ''), ignoreCase, accents);
    if (!segments) continue;
    if (!pattern.includes('/') && segments[0] !== GLOBSTAR) segments.unshift(GLOBSTAR);
    rules.push({ segments, directoriesOnly, negated, text, line, file });
  }
  return PatternSet.of(rules);
}
