// A filter made ready to run: negations pushed down to the tests, and cheap tests put first.
import { ALL_TYPES, type TypeSet } from '../core/entry-type';
import type { Selector } from '../core/selection';
import { type Filter, Need, type Predicate, type Settings, type Test } from './filter';

interface Common {
  /** The dearest need within. */
  readonly need: number;
  readonly label: string;
}

export type Leaf = Common &
  (
    | { readonly kind: 'type'; readonly types: TypeSet }
    | { readonly kind: 'text'; readonly negated: boolean; readonly select: Selector }
    | { readonly kind: 'test'; readonly negated: boolean; readonly test: Test }
    | { readonly kind: 'caller'; readonly negated: boolean; readonly predicate: Predicate }
  );
export type Group = Common & {
  readonly kind: 'all' | 'any';
  readonly operands: readonly PlanNode[];
};
export type PlanNode = Leaf | Group;

function group(kind: Group['kind'], members: PlanNode[]): Group {
  const operands = members
    .flatMap((node) => (node.kind === kind && 'operands' in node ? node.operands : [node]))
    .sort((a, b) => a.need - b.need);
  const label = `(${operands.map((node) => node.label).join(kind === 'all' ? ' and ' : ' or ')})`;
  return { kind, operands, label, need: operands[operands.length - 1].need };
}

export function toPlanNode(
  { name, definition }: Filter,
  settings: Settings,
  negated = false,
): PlanNode {
  const label = negated ? `not ${name}` : name;
  switch (definition.kind) {
    case 'type': {
      // An entry of unknown type has failed a stat, so it passes no test of type.
      const types = negated ? ~definition.types & ALL_TYPES & ~1 : definition.types;
      return { kind: 'type', need: Need.type, label, types };
    }
    case 'text':
      return {
        kind: 'text',
        need: definition.need,
        label,
        negated,
        select: definition.bind(settings),
      };
    case 'test':
      return {
        kind: 'test',
        need: definition.need,
        label,
        negated,
        test: definition.bind(settings),
      };
    case 'caller':
      return { kind: 'caller', need: Need.caller, label, negated, predicate: definition.predicate };
    case 'not':
      return toPlanNode(definition.operand, settings, !negated);
    default:
      return group(
        (definition.kind === 'and') === negated ? 'any' : 'all',
        definition.operands.map((operand) => toPlanNode(operand, settings, negated)),
      );
  }
}

export function leavesOf(node: PlanNode): Leaf[] {
  return 'operands' in node ? node.operands.flatMap(leavesOf) : [node];
}

/** For an entry of this type: the verdict if the type settles it, else the tests that could. */
export function testsLeftFor(node: PlanNode, type: number): boolean | Leaf[] {
  if (node.kind === 'type') return (node.types & (1 << type)) !== 0;
  if (!('operands' in node)) return [node];
  const decisive = node.kind === 'any';
  const outcomes = node.operands.map((member) => testsLeftFor(member, type));
  if (outcomes.includes(decisive)) return decisive;
  const left = outcomes.filter((outcome) => typeof outcome !== 'boolean').flat();
  return left.length > 0 ? left : !decisive;
}
