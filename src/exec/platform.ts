// Chooses how commands start on this system, and decides which names cannot be given to them.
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

/** The launcher on Node's own spawn. */
export function launcherWithoutAddon(): Launcher {
  return onWindows()?.windowsLauncher() ?? portableLauncher;
}

/** Checks that a match would reach a command unchanged, and as plain text. */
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

  /** Why the command must not run for this match, if it must not. */
  refusal({ words, directory = '' }: Command, block: Block, index: number): string | undefined {
    return this.canPass([...words, directory])
      ? this.shell?.refusal(block, index, this.timeField)
      : CANNOT_PASS_MESSAGE;
  }

  private canPass(words: readonly string[]): boolean {
    return this.addon !== undefined || !words.some(hasInvalidBytes);
  }
}
