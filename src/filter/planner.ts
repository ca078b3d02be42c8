import type { Rule } from '../core/review';
import type { Check, Filter, Settings } from './filter';
import { anyOf } from './text-check';

function compile({ definition }: Filter, settings: Settings): Check {
  if (definition.kind === 'type') {
    const { types } = definition;
    return (listing, index) => (types & (1 << listing.type(index))) !== 0;
  }
  if ('bind' in definition) return definition.bind(settings);
  const checks = definition.operands.map((operand) => compile(operand, settings));
  if (definition.kind === 'or') return anyOf(checks);
  return (listing, index) => checks.every((check) => check(listing, index));
}

/** The rule that keeps only what a filter matches. */
export function selectionRule(filter: Filter, settings: Settings): Rule {
  const check = compile(filter, settings);
  return (review) => {
    review.matches = review.present.filter((index) => check(review.listing, index));
    return undefined;
  };
}
