// How cmd.exe and PowerShell parse a command line, and which file names they would treat as syntax.
import { NAME_MARK } from '../print/template';

/**
 * Returns the part of a name that a shell would treat as syntax, if any. `word` is the argument
 * that contains the name.
 */
export type HazardFinder = (name: string, word: string) => string | undefined;

/** The variables that cmd.exe defines itself, even if they are not in the environment. */
const BUILT_IN_VARIABLE =
  /^(?:=.*|__\w+__|cd|date|time|random|errorlevel|prompt|comspec|pathext|cmd(?:extversion|cmdline)|highestnumanodenumber)$/i;

/**
 * Quotes an argument for a batch file, which parses its arguments a second time where it uses `%*`.
 * An escape with `^` does not survive the second parse, but quotes do. Quotes do not protect `%`,
 * so each `%` is followed by `%cd:~,%`, which expands to nothing and keeps the `%` from starting a
 * variable.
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

/** The arguments that make cmd.exe run a batch file, overriding any defaults set in the registry. */
export function batchArguments(words: readonly string[]): string {
  return `/d /e:on /v:off /s /c "${words.map(quoteForBatch).join(' ')}"`;
}

/**
 * Finds the characters that are unsafe for a batch file. A batch file's `call` command expands `%`
 * one more time, so no escape can protect a `%` in a name.
 */
export const batchHazard: HazardFinder = (name) => /[%"\r\n]/.exec(name)?.[0];

/**
 * Finds a reference such as `%PATH%` in `text`. Only variables that are set count, because cmd.exe
 * leaves the others unchanged on a command line (though not in a batch file).
 */
function variableIn(text: string, mark: string): string | undefined {
  const isSet = (name: string): boolean =>
    BUILT_IN_VARIABLE.test(name) || Object.hasOwn(process.env, name);
  const found = text
    .split(mark)
    .slice(1, -1)
    .find((piece) => isSet(piece.replace(/(?<=.):.*/s, '')));
  return found && mark + found + mark;
}

/**
 * Returns a function that finds the part of a file name that cmd.exe would treat as syntax. `shape`
 * holds the arguments after `cmd`, and `position` is the index of the argument that contains the
 * file name.
 */
export function cmdHazard(shape: readonly string[], position: number): HazardFinder {
  const line = shape.join(' ');
  const first = shape.findIndex((word) => /^\/[ckr]$/i.test(word)) + 1;
  // Node quotes a word that contains a space, but those quotes do not always protect it. cmd.exe
  // strips the quotes from a command that begins with a quote, and does not understand Node's `\"`.
  const quotesHold =
    first > 0 && position > first && !line.includes('"') && /^[^\s\0]+$/.test(shape[first]);
  const isProgram = position === first && shape[first].startsWith(NAME_MARK);
  // cmd.exe treats `)` as syntax only after a `(`. A `%` in a file name is unsafe if the command
  // line has another `%`, because the pair could enclose a variable's name. The same goes for `!`.
  const always = `"\r\n${line.includes('%') ? '%' : ''}${/!|\/v(?!:off)\b/i.test(line) ? '!' : ''}`;
  const unquoted = `&|<>^${line.includes('(') || isProgram ? '()' : ''}${isProgram ? ',;=' : ''}`;
  return (name, word) => {
    // cmd.exe keeps the quotes around a program's path only if no arguments follow. Without the
    // quotes, a space would cut the path short.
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

/**
 * Returns a pattern for the characters that PowerShell would treat as syntax in a file name.
 * `script` is the command text before the file name. PowerShell also treats typographic (curly)
 * quotes as quotes.
 */
function powerShellSyntaxAfter(script: string): RegExp {
  const open = script.replace(/`.|'[^']*'|"(?:`.|[^"`])*"|(['"#].*)/gs, '$1');
  if (/^[^'"#]*(?<!@)'/.test(open)) return /['\u2018-\u201b\r\n]/;
  if (/^[^'"#]*(?<!@)"(?!.*\$\()/s.test(open)) return /["\u201c-\u201e$`\r\n]/;
  return /[\s;&|<>(){},$`'"\u2018-\u201e]|^[@#\u2013-\u2015]/;
}

/**
 * Returns a function that finds the part of a file name that PowerShell would treat as syntax.
 * Returns undefined if the name is an argument to a script file, because PowerShell does not parse
 * such arguments.
 */
export function powerShellHazard(
  program: 'powershell' | 'pwsh',
  shape: readonly string[],
  position: number,
): HazardFinder | undefined {
  // PowerShell's options may be abbreviated, and all words after -File or -Command belong to that
  // option.
  const option = (word: string): string => /^(?:--?|\/)(\w+)$/.exec(word)?.[1].toLowerCase() ?? '?';
  const isFile = (word: string): boolean => 'file'.startsWith(option(word));
  const isCommand = (word: string): boolean =>
    'commandwithargs'.startsWith(option(word)) || option(word) === 'cwa';
  const before = shape.slice(0, position);
  // For powershell.exe, the first word that is neither an option nor an option's value begins a
  // command.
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
