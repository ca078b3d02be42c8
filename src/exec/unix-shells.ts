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
 * Patterns that match the parts of a file name that could run code in a shell script. Each key is
 * the quote character around the name in the script, or '' for an unquoted name. Spaces and `*` are
 * allowed: they may produce the wrong arguments, but cannot run code.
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
 * Returns a pattern for each file name placeholder in a shell script. The pattern matches text that
 * would be unsafe in a file name inserted at that place.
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
 * Returns the rules for which file names are safe to insert into the command's shell script.
 * Returns undefined if the command inserts no file name into a script.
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
