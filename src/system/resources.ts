import { readFileSync } from 'node:fs';

/**
 * Reads one of the process's soft resource limits from /proc. Returns undefined if /proc is not
 * available.
 */
export function resourceLimit(name: string): number | undefined {
  try {
    const limit = new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(
      readFileSync('/proc/self/limits', 'latin1'),
    )?.[1];
    return limit ? Number(limit) : Number.POSITIVE_INFINITY;
  } catch {
    return undefined;
  }
}
