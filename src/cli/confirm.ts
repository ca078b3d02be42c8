// Asks the user questions on the terminal. --confirm opens the terminal directly, because the
// standard streams may be redirected.
import { closeSync, openSync, readSync } from 'node:fs';
import { whenReady, writeText } from '../system/descriptors';
import { printable } from '../system/escaping';
import { withoutCleanUp } from '../system/signals';
import { UsageError } from './status';
import { STDERR, STDIN } from './terminal';

const [INPUT, OUTPUT] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];
const ANSWERS = ['yes', 'no', 'all', 'quit'] as const;
const MAX_LINE = 4096;

/** Opens the terminal only for the duration of `use`, so that no command inherits its descriptors. */
function withTerminal<Result>(use: (input: number, output: number) => Result): Result {
  const [input, output] = [INPUT, OUTPUT].map((path) => openSync(path, 'r+'));
  try {
    return use(input, output);
  } finally {
    closeSync(input);
    closeSync(output);
  }
}

/**
 * Asks a question until the answer is valid. An empty line means no, and the end of the input means
 * quit.
 */
function ask(question: string, input: number, output: number): (typeof ANSWERS)[number] {
  const line = Buffer.alloc(MAX_LINE);
  for (;;) {
    writeText(output, `${printable(question)}? [y]es, [n]o, [a]ll, [q]uit: `);
    const size = whenReady(() => readSync(input, line));
    if (size === 0) {
      writeText(output, '\n');
      return 'quit';
    }
    const typed = line.toString('utf8', 0, size).trim().toLowerCase() || 'no';
    const answer = ANSWERS.find((word) => typed === word || typed === word[0]);
    if (answer) return answer;
  }
}

/**
 * Asks "Go on?" on stderr and reads the answer from stdin, which must both be terminals. Any answer
 * but yes means no.
 */
export function askToGoOn(): boolean {
  const line = Buffer.alloc(MAX_LINE);
  writeText(STDERR, 'Go on? [y/N] ');
  const size = withoutCleanUp(() => whenReady(() => readSync(STDIN, line)));
  if (size === 0) writeText(STDERR, '\n');
  return /^y(?:es)?$/i.test(line.toString('utf8', 0, size).trim());
}

export class Confirmation {
  /** Whether to keep asking for confirmation. False once the user has answered "all". */
  isAsking = true;
  hasQuit = false;

  constructor() {
    try {
      withTerminal(() => {});
    } catch {
      throw new UsageError('--confirm: there is no terminal to ask on');
    }
  }

  allows(question: string): boolean {
    if (this.hasQuit || !this.isAsking) return !this.hasQuit;
    const answer = withoutCleanUp(() => withTerminal((...streams) => ask(question, ...streams)));
    this.isAsking = answer !== 'all';
    this.hasQuit = answer === 'quit';
    return answer === 'yes' || answer === 'all';
  }
}
