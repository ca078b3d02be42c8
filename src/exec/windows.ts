// Finds and starts a command on Windows, where only cmd.exe can run a batch file.
import { lstatSync } from 'node:fs';
import { win32 } from 'node:path';
import { programExtensions } from '../system/paths';
import type { CommandTemplate, ShellRules } from './command';
import { LaunchError, type Launcher, portableLauncher } from './launcher';
import { argumentSize } from './limits';
import {
  batchArguments,
  batchHazard,
  cmdHazard,
  type HazardFinder,
  powerShellHazard,
  quoteForBatch,
} from './windows-shells';

const MAX_CMD_LINE = 8191;
/**
 * Space left unused on cmd.exe's command line. A batch file may pass its arguments to another
 * program on a longer line, which must fit the same length limit.
 */
const HEADROOM = 1024;

/** Whether a path names a batch file. Windows ignores trailing dots and spaces in a name. */
function isBatchFile(path: string): boolean {
  return /\.(?:bat|cmd)[. ]*$/i.test(path);
}

function isFile(path: string): boolean {
  try {
    // Use lstat, because a stat that follows links fails on the aliases of Microsoft Store apps.
    return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  } catch {
    return false;
  }
}

/**
 * Finds a program on the PATH. Unlike Windows and Node, this lookup skips the working directory,
 * which may hold untrusted files.
 */
export function findProgram(name: string, exists = isFile): string | undefined {
  const startable = programExtensions().filter((each) => /^\.(?:com|exe|bat|cmd)$/.test(each));
  const endings = new Set([...(win32.extname(name) ? [''] : []), ...startable, '.com', '.exe']);
  const places = /[\\/:]/.test(name)
    ? [win32.normalize(name).replace(/^(?![\\.]|.:)/, '.\\')]
    : (process.env.PATH ?? '')
        .split(';')
        .map((folder) => folder.replaceAll('"', ''))
        .filter((folder) => win32.isAbsolute(folder))
        .map((folder) => win32.join(folder, name));
  return places.flatMap((place) => [...endings].map((ending) => place + ending)).find(exists);
}

export function windowsLauncher(): Launcher {
  let last: { program: string; file: string | undefined } | undefined;
  return ({ words: [program, ...rest], directory }, streams, capture) => {
    if (last?.program !== program) last = { program, file: findProgram(program) };
    const { file } = last;
    if (!file) throw new LaunchError(program, 'ENOENT', 'no such file or directory');
    if (!isBatchFile(file))
      return portableLauncher({ words: [file, ...rest], directory }, streams, capture, {
        argv0: program,
      });

    // If cmd.exe is started in a UNC directory such as \\server\share, it changes to the Windows
    // directory. A relative name would then mean another file.
    if (win32.resolve(directory ?? '.').startsWith('\\\\'))
      throw new LaunchError(program, 'EINVAL', 'a batch file cannot start in a UNC directory');
    if (rest.some((word) => /[\r\n]/.test(word)))
      throw new LaunchError(program, 'EINVAL', 'a batch file cannot take a line break');
    const cmd = win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'cmd.exe');
    const line = batchArguments([win32.resolve(file), ...rest]);
    if (cmd.length + 1 + line.length > MAX_CMD_LINE)
      throw new LaunchError(program, 'E2BIG', 'the line is too long for cmd.exe');
    return portableLauncher({ words: [cmd, line], directory }, streams, capture, {
      windowsVerbatimArguments: true,
      // Without this variable, an npm tool's batch file that calls `node` would run any node.cmd in
      // the working directory.
      env: { ...process.env, NoDefaultCurrentDirectoryInExePath: '1' },
    });
  };
}

function bareName(program: string): string {
  return win32
    .basename(program)
    .toLowerCase()
    .replace(/(?:\.exe)?[. ]*$/, '');
}

/**
 * Lists the shells that would parse the argument at `position`, each with a function that finds
 * characters unsafe in that shell. There can be several shells, because a cmd.exe command may start
 * another shell.
 */
function shellHazards(shape: readonly string[], position: number): [string, HazardFinder][] {
  const isCmd = bareName(shape[0]) === 'cmd';
  return shape.slice(0, isCmd ? position : Math.min(position, 1)).flatMap((word, at) => {
    const shell = bareName(word);
    const place = [shape.slice(at + 1), position - at - 1] as const;
    if (shell === 'cmd') return [['cmd.exe', cmdHazard(...place)]];
    const find = (shell === 'powershell' || shell === 'pwsh') && powerShellHazard(shell, ...place);
    return find ? [['PowerShell', find] as [string, HazardFinder]] : [];
  });
}

export function windowsRules(command: CommandTemplate, exists = isFile): ShellRules {
  const { shape } = command;
  const isBatch = (program: string): boolean => isBatchFile(findProgram(program, exists) ?? '');
  const runsBatchFile = command.hasFixedProgram && isBatch(shape[0]);
  const hazards = shape.map((_, position) => shellHazards(shape, position));
  const sizeOf = (word: string): number =>
    runsBatchFile ? quoteForBatch(word).length + 1 : argumentSize(word);
  const usesCmd = runsBatchFile || bareName(shape[0]) === 'cmd';
  const fixedSize = (): number => shape.reduce((sum, word) => sum + sizeOf(word), 0);
  return {
    sizeOf,
    space: usesCmd ? MAX_CMD_LINE - HEADROOM - fixedSize() : undefined,
    refusal(block, index, timeField) {
      const words = command.wordsFor(block, index, timeField);
      const forBatch = command.hasFixedProgram ? runsBatchFile : isBatch(words[0]);
      for (const [position, word] of words.entries()) {
        const finders = forBatch ? [['a batch file', batchHazard] as const] : hazards[position];
        for (const [reader, find] of finders) {
          const names = command.namesIn(position, block, index, timeField);
          const hazard = names.map((name) => find(name, word)).find(Boolean);
          if (hazard)
            return `${reader} would not take '${hazard}' as plain text, so the command was not run for it`;
        }
      }
      return undefined;
    },
  };
}
