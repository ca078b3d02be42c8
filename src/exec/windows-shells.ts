// What cmd.exe and PowerShell make of a command line, and which names they would take for syntax.
import { NAME_MARK } from '../print/template';

/** Finds what in a name would not stay plain text. `word` is the whole word that holds it. */
export type HazardFinder = (name: string, word: string) => string | undefined;

/** Variables that cmd.exe has without the environment. */
const BUILT_IN_VARIABLE =
  /^(?:=.*|__\w+__|cd|date|time|random|errorlevel|prompt|comspec|pathext|cmd(?:extversion|cmdline)|highestnumanodenumber)$/i;

/**
 * A batch file parses its arguments again where it uses `%*`. That removes carets, but quotes hold
 * both times. They do not hold for `%`, so an empty slice of a variable follows each one.
 */
export function quoteForBatch(word: string): string {
  if (/^[\w.\\/:@+-]+$/.test(word)) return word;
  const inner = word
    .replace(/\\+/g, (run, at: number) =>
      (word[at + run.length] ?? '"') === '"' ? run + run : run,
    )
    .replaceAll('"', '""')
    .replaceAll('%', '%%cd:~,%');
  return `"${inner}"`;
}

/** The arguments of cmd.exe that run a batch file, whatever the registry says about its defaults. */
export function batchArguments(words: readonly string[]): string {
  return `/d /e:on /v:off /s /c "${words.map(quoteForBatch).join(' ')}"`;
}

/** A batch file that uses `call` expands `%` once more, so no escape is enough for a name. */
export const batchHazard: HazardFinder = (name) => /[%"\r\n]/.exec(name)?.[0];

/** On a command line, as opposed to a batch file, only a variable that is set gets expanded. */
function variableIn(text: string, mark: string): string | undefined {
  const isSet = (name: string): boolean =>
    BUILT_IN_VARIABLE.test(name) || Object.hasOwn(process.env, name);
  const found = text
    .split(mark)
    .slice(1, -1)
    .find((piece) => isSet(piece.replace(/(?<=.):.*/s, '')));
  return found && mark + found + mark;
}

/** `shape` is the words after `cmd`, and `position` the index of the one with the name. */
export function cmdHazard(shape: readonly string[], position: number): HazardFinder {
  const line = shape.join(' ');
  const first = shape.findIndex((word) => /^\/[ckr]$/i.test(word)) + 1;
  // Node quotes a word that has a space. But cmd.exe strips quotes from a command that begins with
  // one, and does not know the backslash that Node puts before a quote.
  const quotesHold =
    first > 0 && position > first && !line.includes('"') && /^[^\s\0]+$/.test(shape[first]);
  const isProgram = position === first && shape[first].startsWith(NAME_MARK);
  // A `)` matters only after a `(`, and a `%` or `!` may pair up with one in the fixed text.
  const always = `"\r\n${line.includes('%') ? '%' : ''}${/!|\/v(?!:off)\b/i.test(line) ? '!' : ''}`;
  const unquoted = `&|<>^${line.includes('(') || isProgram ? '()' : ''}${isProgram ? ',;=' : ''}`;
  return (name, word) => {
    // cmd.exe keeps the quotes around a lone program, and otherwise ends its name at a space.
    const isLone = shape.length === first + 1 && /\.(?:bat|cmd|com|exe)$/i.test(word);
    const syntax =
      always +
      (quotesHold && word.includes(' ') ? '' : unquoted) +
      (isProgram && !isLone ? ' ' : '');
    return (
      [...name].find((character) => syntax.includes(character)) ??
      variableIn(name, '%') ??
      variableIn(name, '!')
    );
  };
}

/** What is syntax in PowerShell at the end of this script. It takes typographic quotes too. */
function powerShellSyntaxAfter(script: string): RegExp {
  const open = script.replace(/`.|'[^']*'|"(?:`.|[^"`])*"|(['"#].*)/gs, '$1');
  if (/^[^'"#]*(?<!@)'/.test(open)) return /['\u2018-\u201b\r\n]/;
  if (/^[^'"#]*(?<!@)"(?!.*\$\()/s.test(open)) return /["\u201c-\u201e$`\r\n]/;
  return /[\s;&|<>(){},$`'"\u2018-\u201e]|^[@#\u2013-\u2015]/;
}

/** Undefined if the words are a script file and its arguments, which PowerShell does not parse. */
export function powerShellHazard(
  program: 'powershell' | 'pwsh',
  shape: readonly string[],
  position: number,
): HazardFinder | undefined {
  // An option may be cut short, and whatever follows either of these belongs to it.
  const option = (word: string): string => /^(?:--?|\/)(\w+)$/.exec(word)?.[1].toLowerCase() ?? '?';
  const isFile = (word: string): boolean => 'file'.startsWith(option(word));
  const isCommand = (word: string): boolean =>
    'commandwithargs'.startsWith(option(word)) || option(word) === 'cwa';
  const before = shape.slice(0, position);
  // To powershell.exe, a word that is no option and no option's value begins a command.
  const takesValue = (word = ''): boolean => /^(?:e[xp]|w|v|i[nf]|o|config|psc)/.test(option(word));
  const beginsCommand = (word: string, at: number): boolean =>
    program === 'powershell' && option(word) === '?' && !takesValue(before[at - 1]);
  const decisive = before.find(
    (word, at) => isFile(word) || isCommand(word) || beginsCommand(word, at),
  );
  if (decisive ? isFile(decisive) : program === 'pwsh') return undefined;
  const pieces = shape[position].split(NAME_MARK).slice(0, -1);
  const patterns = pieces.map((_, at) =>
    powerShellSyntaxAfter([...before, pieces.slice(0, at + 1).join(NAME_MARK)].join(' ')),
  );
  return (name) => patterns.map((pattern) => pattern.exec(name)?.[0]).find(Boolean);
}
