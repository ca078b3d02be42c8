// Chooses how commands start on this system, and decides which file names cannot be passed to a
// command.
import type { Block } from '../model/block';
import type { TimeField } from '../model/metadata';
import type { Addon } from '../native/addon';
import { OptionError } from '../system/errors';
import { hasInvalidBytes } from '../system/text';
import type { CommandTemplate, ShellRules } from './command';
import { type Command, type Launcher, portableLauncher } from './launcher';
import { unixShellRules } from './unix-shells';

const CANNOT_PASS_MESSAGE =
  'the portable engine cannot pass a name that is not UTF-8, so the command was not run for it';

function onWindows(): typeof import('./windows') | undefined {
  return process.platform === 'win32' ? require('./windows') : undefined;
}

/** Returns the launcher that uses Node's spawn. */
export function launcherWithoutAddon(): Launcher {
  return onWindows()?.windowsLauncher() ?? portableLauncher;
}

/**
 * Checks that a match's name would reach a command unchanged, and would not be interpreted by a
 * shell.
 */
export class NameGuard {
  readonly shell: ShellRules | undefined;

  constructor(
    template: CommandTemplate,
    private readonly timeField: TimeField,
    private readonly addon: Addon | undefined,
  ) {
    if (!this.canPass(template.texts))
      throw new OptionError('the portable engine cannot pass a word that is not UTF-8');
    this.shell = onWindows()?.windowsRules(template) ?? unixShellRules(template);
  }

  /**
   * Returns the reason why the command must not run for this match, or undefined if the command may
   * run.
   */
  refusal({ words, directory = '' }: Command, block: Block, index: number): string | undefined {
    return this.canPass([...words, directory])
      ? this.shell?.refusal(block, index, this.timeField)
      : CANNOT_PASS_MESSAGE;
  }

  private canPass(words: readonly string[]): boolean {
    return this.addon !== undefined || !words.some(hasInvalidBytes);
  }
}
