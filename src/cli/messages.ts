// The messages that the command writes to stderr.
import type { ScanError } from '../model/errors';
import { humanSize } from '../print/records';
import type { ManagedFolders } from '../remove/managed-folders';
import type { Progress, ScanPlan } from '../scan/plan';
import type { SearchOptions } from '../search/options';
import type { StepPlan } from '../search/plan-steps';
import { OutputError, writeText } from '../system/descriptors';
import { printable, quoted } from '../system/escaping';
import { decode, fromByteString, hasInvalidBytes } from '../system/text';
import { STDERR } from './terminal';

const MAX_ROOTS_IN_HINT = 10;

export function printMessage(message: string): void {
  try {
    writeText(STDERR, `tsfind: ${printable(message)}\n`);
  } catch (error) {
    // Ignore a failed write to stderr: there is nowhere to report it, and the user may still want
    // the search's results.
    if (!(error instanceof OutputError)) throw error;
  }
}

/**
 * Suggests a corrected command when a root does not exist. Users of fd often type a pattern where
 * tsfind expects a root. `roots` holds all roots on the command line.
 */
function hintForMissingRoot(root: string, roots: readonly string[]): string {
  if (/^\s|\s$|^".*"$/.test(root))
    return ' (the spaces or quotes around it count as part of the name)';
  const isRegex = /^\^|\$$|\\[.dws]|\.[*+]|\|/.test(root) && !root.startsWith('*');
  const isGlob = /[*?[]/.test(root);
  if (root === '' || hasInvalidBytes(root) || (root.includes('/') && !isGlob)) return '';
  let flag = isGlob ? '--name' : '--match';
  if (root.includes('/')) flag = '--path';
  else if (isRegex) flag = '--regex';
  const others = roots.length > MAX_ROOTS_IN_HINT ? [] : roots.filter((other) => other !== root);
  return ` (to search for it: ${['tsfind', ...others.map(quoted), '-r', flag, quoted(root)].join(' ')})`;
}

export function describeError(error: ScanError, roots: readonly string[] = []): string {
  const isMissingRoot = error.depth === 0 && error.code === 'ENOENT';
  return error.message + (isMissingRoot ? hintForMissingRoot(decode(error.bytes), roots) : '');
}

export function describeRun(
  plan: ScanPlan,
  progress: Progress,
  counts: Record<string, number>,
): string {
  const { bytesRead, extra } = progress.copies;
  const figures = {
    engine: plan.engine,
    workers: progress.workers || plan.workers,
    directories: progress.directories,
    entries: progress.entries,
    ...counts,
    ...(extra && { bytesRead, extraBytes: extra.bytes }),
    time: `${Math.round(process.uptime() * 1000)}ms`,
  };
  return Object.entries(figures)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}

/**
 * Returns a note such as ` (a.jpg stays)`, which names the original files that are kept. On a
 * terminal, the note follows a duplicate's path or command. Empty if there are no originals.
 */
export function whatStays(originals: readonly (string | undefined)[] = []): string {
  const paths = [...new Set(originals)].filter((path) => path !== undefined);
  return paths.length === 0
    ? ''
    : ` (${paths.join(', ')} ${paths.length === 1 ? 'stays' : 'stay'})`;
}

export function describeSize(bytes: number): string {
  return bytes < 1000 ? `${bytes} bytes` : humanSize(bytes).replace(/.$/, ' $&B');
}

export function describeCopies({ count, bytes }: { count: number; bytes: number }): string {
  if (count === 0) return 'there are no extra copies';
  const size = describeSize(bytes);
  return count === 1 ? `1 extra copy takes ${size}` : `${count} extra copies take ${size}`;
}

export function describePassedOver({ count, example }: ManagedFolders['passedOver']): string {
  const others =
    count > 1 ? ` and ${count - 1} more that programs manage` : ', which a program manages';
  return `passed over ${example}${others}`;
}

function listOf(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

/**
 * Describes a search for --debug, with a line for each stage in the order in which entries pass
 * through.
 */
export function describeStages(
  options: SearchOptions,
  plan: ScanPlan,
  steps: StepPlan,
  output: string,
): string[] {
  const { roots = ['.'], minDepth, maxDepth } = plan;
  const { shard } = options;
  const scan = listOf(
    roots.length > 3 ? `${roots.length} roots` : roots.map(fromByteString).join(' '),
    `depth ${minDepth}..${Number.isFinite(maxDepth) ? maxDepth : ''}`,
    plan.followSymlinks && 'following links',
    plan.unique && 'each directory once',
    shard && `shard ${shard.number}/${shard.count} at depth ${shard.depth}`,
  );
  const order = listOf(
    options.unsorted ? 'as found' : (options.sort ?? 'path'),
    options.childrenFirst && 'children first',
    options.reverse && 'reversed',
    options.limit !== undefined && `the first ${options.limit}`,
  );
  return [
    `read: ${plan.engine} engine, ${plan.workers} workers`,
    `scan: ${scan}`,
    ...[...steps.nameExclusions, ...steps.exclusions].map(({ label }) => `step: ${label}`),
    ...steps.filtering.flatMap((step) =>
      step === steps.filters ? steps.filters.describe() : `step: ${step.label}`,
    ),
    `order: ${order}`,
    ...(options.copies ? ['copies: by size, then by contents'] : []),
    `output: ${output}`,
  ];
}
