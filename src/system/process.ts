// The process's own arguments and signals.
import { readFileSync } from 'node:fs';
import { decode, wellFormed } from './text';

/** Signals that end the command. It handles them only while it has something to clean up. */
export const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ends the process by the signal itself, which tells a calling shell to stop too. */
export function exitBySignal(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  if (process.platform === 'win32') process.exit(130);
  process.kill(process.pid, signal);
}

/** The command's arguments, with the bytes restored that Node replaced for not being UTF-8. */
export function exactArguments(): string[] {
  const decoded = process.argv.slice(2);
  if (process.platform !== 'linux' || !decoded.some((word) => word.includes('\ufffd')))
    return decoded;
  try {
    const all = decode(readFileSync('/proc/self/cmdline')).split('\0');
    const exact = all.slice(-decoded.length - 1, -1);
    return decoded.every((word, at) => word === wellFormed(exact[at] ?? '')) ? exact : decoded;
  } catch {
    return decoded; // There is no /proc.
  }
}
