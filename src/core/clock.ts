import { Field, type FieldSet, fieldSet } from './metadata';

export const CLOCKS = ['modified', 'changed', 'accessed', 'born'] as const;
export type Clock = (typeof CLOCKS)[number];

/** @internal */
export function clockFields(clock: Clock): FieldSet {
  return fieldSet(Field[clock], Field[clock] + 1);
}

const BILLION = 1_000_000_000n;

/**
 * The two parts of a time in nanoseconds, as a stat has them: the second is never negative.
 * @internal
 */
export function secondsOf(time: bigint): number {
  return Number((time - BigInt(nanosecondsOf(time))) / BILLION);
}

/** @internal */
export function nanosecondsOf(time: bigint): number {
  return Number(((time % BILLION) + BILLION) % BILLION);
}
