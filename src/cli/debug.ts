import { fromByteString } from '../core/text';
import type { SearchOptions } from '../options';
import type { Rules } from '../rules';
import type { ScanPlan } from '../scan/plan';

function listOf(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

/** A line for each stage, in the order in which an entry passes them. */
export function describeStages(
  options: SearchOptions,
  plan: ScanPlan,
  rules: Rules,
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
    ...[...rules.screening, ...rules.exclusions].map(({ label }) => `rule: ${label}`),
    ...rules.selection.flatMap((rule) =>
      rule === rules.filters ? rules.filters.describe() : `rule: ${rule.label}`,
    ),
    `order: ${order}`,
    `output: ${output}`,
  ];
}
