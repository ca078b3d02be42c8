// In `-x sh -c 'rm {}'`, a file name becomes part of a shell script. This file refuses the names
// that would run as code in the script.
import { basename } from 'node:path';
import { NAME_MARK } from '../print/template';
import type { CommandTemplate, ShellRules } from './command';
import { argumentSize } from './limits';

const SHELL = /^(?:a|ba|da|k|mk|z|c|tc|fi)?sh$/;
/**
 * Wrapper programs, which run their arguments as a command. In `sudo sh -c ...`, `sh` counts as a
 * shell. After a program that is not listed here, `sh` counts as an ordinary argument.
 */
const WRAPPER = /^(?:busybox|doas|env|flock|ionice|nice|nohup|setsid|stdbuf|sudo|time|timeout)$/;

/**
 * Patterns for the text in a file name that could run code in a shell script. The key is the quote
 * that encloses the name in the script, if any. Spaces and stars may produce the wrong arguments,
 * but cannot run code.
 */
const HAZARDS: Record<string, RegExp> = {
  "'": /'/,
  '"': /["`]|\$[({[]|[\\$]$/,
  '': /[;&|<>()'"`\n]|\$[{[]|[\\$]$/,
};

/** The position of the script that follows a shell's `-c`. */
function scriptPosition(words: readonly string[]): number | undefined {
  const shell = words.findIndex((word) => SHELL.test(basename(word)));
  if (shell > 0 && !WRAPPER.test(basename(words[0]))) return undefined;
  let hasFlag = false;
  for (let at = shell + 1; shell >= 0 && at < words.length; at++) {
    if (!/^[-+]/.test(words[at])) return hasFlag ? at : undefined;
    hasFlag ||= /^-[a-z]*c/i.test(words[at]);
    // The shell option -o takes a value, so skip the next word.
    if (/^[-+][a-z]*o$/i.test(words[at])) at++;
  }
  return undefined;
}

/**
 * Returns, for each name placeholder in a script, a pattern for the text that the name must not
 * contain.
 */
function hazardsIn(script: string): RegExp[] {
  const hazards: RegExp[] = [];
  // A stack of the open quotes and command substitutions, innermost last.
  const open: string[] = [];
  for (const [token] of script.matchAll(/\\[^\0']|\$\(|./gs)) {
    const inner = open.at(-1);
    if (token === NAME_MARK) {
      const own = HAZARDS[inner ?? ''] ?? HAZARDS[''];
      // A backtick substitution ends at the next backtick, even if that backtick is quoted.
      hazards.push(open.includes('`') ? new RegExp(`${own.source}|[\`\\\\]`) : own);
    } else if (token === (inner?.endsWith('(') ? ')' : inner)) {
      open.pop();
    } else if (inner === '"') {
      if (token === '`' || token === '$(') open.push(token);
    } else if (inner !== "'" && /^['"`]$|^\$?\($/.test(token)) {
      open.push(token);
    }
  }
  return hazards;
}

/**
 * Returns the rules for names in a shell script, or undefined if the command puts no name into a
 * script.
 */
export function unixShellRules(command: CommandTemplate): ShellRules | undefined {
  const { shape } = command;
  const position = scriptPosition(shape);
  if (position === undefined || !shape[position].includes(NAME_MARK)) return undefined;
  const hazards = hazardsIn(shape[position]);
  return {
    space: undefined,
    sizeOf: argumentSize,
    refusal(block, index, timeField) {
      const names = command.namesIn(position, block, index, timeField);
      const hazard = names.map((name, at) => hazards[at].exec(name)?.[0]).find(Boolean);
      return (
        hazard &&
        `the shell would not take '${hazard}' as plain text, so the command was not run for it; write "$1" in the script, and sh {} after it`
      );
    },
  };
}
