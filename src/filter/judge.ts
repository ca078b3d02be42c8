import type { Block } from '../core/block';
import { anyOf, type Selector, without } from '../core/selection';
import type { PlanNode } from './plan-tree';

/** A verdict is one of these, or else the cheapest `Need` that could still change it. */
export const NO = 0;
export const YES = 1;

export type Judge = (block: Block, index: number) => number;

/** Judges by the tests whose needs are at most `met`, and leaves the others open. */
export function judgeOf(node: PlanNode, met: number): Judge {
  if ('operands' in node) {
    const judges = node.operands.map((member) => judgeOf(member, met));
    const [decisive, neutral] = node.kind === 'any' ? [YES, NO] : [NO, YES];
    return (block, index) => {
      let outcome = neutral;
      for (let next = 0; next < judges.length; next++) {
        const verdict = judges[next](block, index);
        if (verdict === decisive) return decisive;
        if (verdict !== neutral && (outcome === neutral || verdict < outcome)) outcome = verdict;
      }
      return outcome;
    };
  }

  const { need } = node;
  if (need > met || node.kind === 'caller') return () => need;
  if (node.kind === 'type') {
    const { types } = node;
    return (block, index) => (types >> block.type(index)) & 1;
  }
  const passing = !node.negated;
  if (node.kind === 'text') {
    const { select } = node;
    return (block, index) => (select(block, [index]).length > 0 === passing ? YES : NO);
  }
  const { check } = node.test;
  return (block, index) => (check(block, index) === passing ? YES : NO);
}

/** Drops the entries that fail by type, name or path alone. It is exact if the filter needs no more. */
export function preselectorOf(node: PlanNode): Selector {
  if ('operands' in node) {
    const selectors = node.operands.map(preselectorOf);
    if (node.kind === 'any') return anyOf(selectors);
    return (block, indexes) => selectors.reduce((left, select) => select(block, left), indexes);
  }
  if (node.kind === 'type') return (block, indexes) => block.ofTypes(node.types, indexes);
  if (node.kind !== 'text') return (_, indexes) => indexes;
  const { select, negated } = node;
  return negated ? (block, indexes) => without(indexes, select(block, indexes)) : select;
}
