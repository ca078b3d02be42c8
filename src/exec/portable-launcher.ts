import type childProcess from 'node:child_process';
import { once } from 'node:events';
import type { Launcher } from './child';

/** Node's spawn takes only text, so the caller must keep words with stray bytes away. */
export const portableLauncher: Launcher = async (
  [program, ...words],
  { sharesInput, sharesOutput },
  capture,
) => {
  const { spawn } = require('node:child_process') as typeof childProcess;
  const output = sharesOutput ? 'inherit' : 'pipe';
  const child = spawn(program, words, {
    stdio: [sharesInput ? 'inherit' : 'ignore', output, output],
  });
  if (child.pid === undefined) await once(child, 'spawn'); // Rejects with the reason.

  const { stdout, stderr } = child;
  const parts = [
    once(child, 'exit'),
    stdout && capture.drain(1, stdout),
    stderr && capture.drain(2, stderr),
  ] as const;
  return {
    pid: child.pid as number,
    ended: Promise.all(parts).then(([[code, signal]]) => code ?? signal),
    isRunning: () => child.exitCode === null && child.signalCode === null,
  };
};
