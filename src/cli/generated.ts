import { completionScript } from './completions/script';
import { manPage } from './man';

/** The files in the repository that are made from the flag table, by `npm run generate`. */
export const GENERATED: Record<string, string> = {
  'completions/tsfind.bash': completionScript('bash'),
  'completions/_tsfind': completionScript('zsh'),
  'completions/tsfind.fish': completionScript('fish'),
  'completions/tsfind.ps1': completionScript('powershell'),
  'docs/tsfind.1': manPage(),
};
