import type { Listing } from '../core/listing';
import type { Step } from './steps';

/** A verdict is one of these, or else the cheapest `Need` that could still change it. */
export const NO = 0;
export const YES = 1;

export type Judge = (listing: Listing, index: number) => number;

/** Judges by the tests whose needs are at most `met`, and leaves the others open. */
export function judgeOf(step: Step, met: number): Judge {
  if ('steps' in step) {
    const judges = step.steps.map((member) => judgeOf(member, met));
    const [decisive, neutral] = step.kind === 'any' ? [YES, NO] : [NO, YES];
    return (listing, index) => {
      let outcome = neutral;
      for (let next = 0; next < judges.length; next++) {
        const verdict = judges[next](listing, index);
        if (verdict === decisive) return decisive;
        if (verdict !== neutral && (outcome === neutral || verdict < outcome)) outcome = verdict;
      }
      return outcome;
    };
  }

  const { need } = step;
  if (need > met || step.kind === 'caller') return () => need;
  if (step.kind === 'type') {
    const { types } = step;
    return (listing, index) => (types >> listing.type(index)) & 1;
  }
  const { check } = step.test;
  const passing = !step.negated;
  return (listing, index) => (check(listing, index) === passing ? YES : NO);
}
