/** Those that end the command. It handles them only while it has something to clear up. */
export const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ends the process by the signal itself, which tells a calling shell to stop too. */
export function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  if (process.platform === 'win32') process.exit(130);
  process.kill(process.pid, signal);
}
