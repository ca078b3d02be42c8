// In `-x sh -c 'rm {}'` a name becomes part of a script. Names that would run as code there are refused.
import { basename } from 'node:path';
import { NAME_MARK } from '../print/template';
import type { CommandTemplate, ShellRules } from './command';
import { argumentSize } from './limits';

const SHELL = /^(?:a|ba|da|k|mk|z|c|tc|fi)?sh$/;
/** Programs that run their arguments. To any other, `sh -c` may mean anything. */
const WRAPPER = /^(?:busybox|doas|env|flock|ionice|nice|nohup|setsid|stdbuf|sudo|time|timeout)$/;

/** By the quote that is open. Spaces and stars may give the wrong words, but they run nothing. */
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
    if (/^[-+][a-z]*o$/i.test(words[at])) at++; // It takes a value.
  }
  return undefined;
}

/** For each name in a script, what must not be in it. */
function hazardsIn(script: string): RegExp[] {
  const hazards: RegExp[] = [];
  // The open quotes and substitutions, the innermost last.
  const open: string[] = [];
  for (const [token] of script.matchAll(/\\[^\0']|\$\(|./gs)) {
    const inner = open.at(-1);
    if (token === NAME_MARK) {
      const own = HAZARDS[inner ?? ''] ?? HAZARDS[''];
      // Backticks end at the next one, whatever is quoted between them.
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

/** Undefined unless a name is part of a shell's script. */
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
