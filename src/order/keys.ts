import type { Block } from '../core/block';
import { type Clock, clockFields } from '../core/clock';
import { ALL_TYPES, TypeCode, type TypeSet } from '../core/entry-type';
import { Field, type FieldSet, fieldSet } from '../core/metadata';

export const SORTS = ['path', 'natural', 'name', 'size', 'time', 'depth'] as const;
export type Sort = (typeof SORTS)[number];

/**
 * What a sort over all results compares: first `major`, then `minor`.
 * @internal
 */
export interface SortKey {
  major(block: Block, index: number): number | string;
  minor?(block: Block, index: number): number;
  /** The metadata that it reads, and of which types. */
  readonly fields?: FieldSet;
  readonly types?: TypeSet;
}

function valueOr(missing: number, field: number): (block: Block, index: number) => number {
  return ({ metadata }, index) => {
    const value = metadata?.has(index) ? metadata.get(index, field) : Number.NaN;
    return Number.isNaN(value) ? missing : value;
  };
}

/**
 * Undefined for the sorts that follow the tree.
 * @internal
 */
export function sortKey(sort: Sort | undefined, clock: Clock = 'modified'): SortKey | undefined {
  switch (sort) {
    case 'name':
      return { major: (block, index) => block.rawName(index) };
    case 'depth':
      return { major: (block, index) => block.depth(index) };
    case 'size': {
      const size = valueOr(0, Field.size);
      return {
        major: (block, index) => (block.type(index) === TypeCode.file ? size(block, index) : 0),
        fields: fieldSet(Field.size),
        types: 1 << TypeCode.file,
      };
    }
    case 'time':
      return {
        major: valueOr(Number.NEGATIVE_INFINITY, Field[clock]),
        minor: valueOr(0, Field[clock] + 1),
        fields: clockFields(clock),
        types: ALL_TYPES,
      };
    default:
      return undefined;
  }
}
