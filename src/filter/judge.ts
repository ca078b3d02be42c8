import type { Block } from '../core/block';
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
  const { check } = node.test;
  const passing = !node.negated;
  return (block, index) => (check(block, index) === passing ? YES : NO);
}
