// The syntax of git's configuration, as git-config(1) gives it.
import type { ByteString } from '../system/text';

export interface ConfigEntry {
  /** The setting's key, as `section.subsection.name`, with the section and the name in lower case. */
  readonly key: ByteString;
  /** The setting's value. Undefined for a name without `=`, which git reads as true. */
  readonly value: ByteString | undefined;
}

const BLANK = /[ \t\r\n]+|[#;][^\n]*/y;
const SECTION = /\[([a-z0-9.-]+)(?:[ \t]+"((?:[^"\\\n]|\\[^\n])*)")?\]/iy;
const NAME = /([a-z][a-z0-9-]*)[ \t]*(?:(=)|\n|$)/iy;
const ESCAPES: Record<string, string> = {
  '\n': '',
  n: '\n',
  t: '\t',
  b: '\b',
  '\\': '\\',
  '"': '"',
};

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

function readValue(text: string, start: number): { value: string; end: number } | undefined {
  let value = '';
  let spaces = '';
  let isQuoted = false;
  let end = start;
  for (; end < text.length && text[end] !== '\n'; end++) {
    const character = text[end];
    if (!isQuoted && '#;'.includes(character)) break;
    if (!isQuoted && ' \t\r'.includes(character)) {
      if (value !== '') spaces += character;
      continue;
    }
    const piece =
      character === '\\' ? ESCAPES[text[++end] ?? '\n'] : character === '"' ? '' : character;
    if (piece === undefined) return undefined;
    if (character === '"') isQuoted = !isQuoted;
    value += spaces + piece;
    spaces = '';
  }
  return isQuoted ? undefined : { value, end };
}

/**
 * Parses a git configuration file. Returns its entries, or the number of the first line that git
 * would reject.
 */
export function parseConfig(contents: ByteString): ConfigEntry[] | number {
  const text = contents.replace(/^\xef\xbb\xbf/, '').replaceAll('\r\n', '\n');
  const entries: ConfigEntry[] = [];
  let prefix = '';
  for (let at = 0; at < text.length; ) {
    const section = matchAt(SECTION, text, at);
    if (section) {
      const subsection = section[2] === undefined ? '' : `${section[2].replace(/\\(.)/gs, '$1')}.`;
      prefix = `${section[1].toLowerCase()}.${subsection}`;
    }
    const skipped = section ?? matchAt(BLANK, text, at);
    if (skipped) {
      at += skipped[0].length;
      continue;
    }
    const [head, name, equals] = matchAt(NAME, text, at) ?? [];
    const found =
      head &&
      (equals ? readValue(text, at + head.length) : { value: undefined, end: at + head.length });
    if (!found) return text.slice(0, at).split('\n').length;
    entries.push({ key: prefix + name.toLowerCase(), value: found.value });
    at = found.end;
  }
  return entries;
}

/**
 * Parses the entries that `git -c` passes to its child processes: `'key'='value'` or `'key=value'`.
 */
export function parseParameters(text: ByteString): ConfigEntry[] {
  const words = text.match(/(?:'[^']*'|\\.|=)+/gs) ?? [];
  return words.map((word) => {
    const [, key, value] = /^([^=]*)(?:=(.*))?$/s.exec(
      word.replace(/'([^']*)'|\\(.)/gs, '$1$2'),
    ) as string[];
    // In `'key'=` the key has no value, whereas in `'key'=''` the value is the empty string.
    return { key: normalizeKey(key), value: word.endsWith("'=") ? undefined : value };
  });
}

export function normalizeKey(key: ByteString): ByteString {
  return key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}

/**
 * Whether git accepts the value as a boolean: a word such as `yes` or `off`, or an integer with an
 * optional unit.
 */
export function isBoolean({ value = '' }: ConfigEntry): boolean {
  return /^(?:true|yes|on|false|no|off|\s*[-+]?(?:0x[0-9a-f]+|\d+)[kmg]?|)$/i.test(value);
}

export function isTrue(entry: ConfigEntry | undefined): boolean {
  const no = /^(?:false|no|off|\s*[-+]?(?:0x)?0+[kmg]?|)$/i;
  return entry !== undefined && !no.test(entry.value ?? 'true');
}
