import type { Shell } from '../flags/general';
import { FLAGS } from '../flags/table';
import { bashScript } from './bash';
import { fishScript } from './fish';
import { powershellScript } from './powershell';
import { zshScript } from './zsh';

const WRITERS = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
  powershell: powershellScript,
};

export function completionScript(shell: Shell): string {
  return `${WRITERS[shell](FLAGS).join('\n')}\n`;
}
