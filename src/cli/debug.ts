import { fromByteString } from '../core/text';
import type { SearchOptions } from '../options';
import type { ScanPlan } from '../scan/plan';
import type { Steps } from '../steps';

function listOf(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

/** A line for each stage, in the order in which an entry passes them. */
export function describeStages(
  options: SearchOptions,
  plan: ScanPlan,
  steps: Steps,
  output: string,
): string[] {
  const { roots = ['.'], minDepth, maxDepth } = plan;
  const scan = listOf(
    roots.length > 3 ? `${roots.length} roots` : roots.map(fromByteString).join(' '),
    `depth ${minDepth}..${Number.isFinite(maxDepth) ? maxDepth : ''}`,
    plan.followSymlinks && 'following links',
    plan.unique && 'each directory once',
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
    ...[...steps.screening, ...steps.exclusions].map(({ label }) => `rule: ${label}`),
    ...steps.selection.flatMap((rule) =>
      rule === steps.filters ? steps.filters.describe() : `rule: ${rule.label}`,
    ),
    `order: ${order}`,
    `output: ${output}`,
  ];
}
