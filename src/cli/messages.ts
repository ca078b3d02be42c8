// What the command says on stderr.
import type { ScanError } from '../core/errors';
import { printable } from '../core/printable';
import { decode } from '../core/text';
import { quoted } from '../exec/quoting';
import type { Pipeline } from '../pipeline';
import { OutputError, writeText } from '../print/write-all';
import { STDERR } from './terminal';

export function say(message: string): void {
  try {
    writeText(STDERR, `tsfind: ${printable(message)}\n`);
  } catch (error) {
    // There is nowhere left to complain, and the results may still be wanted.
    if (!(error instanceof OutputError)) throw error;
  }
}

/** A missing root is often a pattern, typed where fd would take one. */
function adviceOnMissingRoot(root: string): string {
  if (/^\s|\s$|^".*"$/.test(root))
    return ' (the spaces or quotes around it count as part of the name)';
  const isGlob = /[*?[]/.test(root);
  if (root === '' || (root.includes('/') && !isGlob)) return '';
  const flag = isGlob ? (root.includes('/') ? '--path' : '--name') : '--match';
  return ` (to search for it: tsfind -r ${flag} ${quoted(root)})`;
}

export function describeError(error: ScanError): string {
  const isMissingRoot = error.depth === 0 && error.code === 'ENOENT';
  return error.message + (isMissingRoot ? adviceOnMissingRoot(decode(error.bytes)) : '');
}

export function describeRun({ plan, progress }: Pipeline, matches: number, errors: number): string {
  const figures = {
    engine: plan.engine,
    workers: progress.workers || plan.workers,
    directories: progress.directories,
    entries: progress.entries,
    matches,
    errors,
    time: `${Math.round(process.uptime() * 1000)}ms`,
  };
  return Object.entries(figures)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}
