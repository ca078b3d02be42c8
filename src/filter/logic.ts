// Filters made of other filters, or of a function.
import { OptionError } from '../core/errors';
import { Filter, type Predicate } from './filter';

/** Wherever a filter is taken, a bare function will do. */
export type FilterLike = Filter | Predicate;

/** @internal */
export function toFilter(value: FilterLike): Filter {
  if (value instanceof Filter) return value;
  if (typeof value !== 'function') throw new OptionError('expected a filter or a function');
  return filter(value.name || 'function', value);
}

/** A test of your own, under a name. It runs only for entries that the built-in tests leave open. */
export function filter(label: string, predicate: Predicate): Filter {
  if (typeof label !== 'string' || typeof predicate !== 'function') {
    throw new OptionError('expected a label and a function');
  }
  return new Filter(label, { kind: 'caller', predicate });
}

function combine(kind: 'and' | 'or', filters: FilterLike[]): Filter {
  const operands = filters.map(toFilter);
  if (operands.length === 0) throw new OptionError(`${kind}() needs at least one filter`);
  if (operands.length === 1) return operands[0];
  return new Filter(`(${operands.join(` ${kind} `)})`, { kind, operands });
}

export function and(...filters: FilterLike[]): Filter {
  return combine('and', filters);
}

export function or(...filters: FilterLike[]): Filter {
  return combine('or', filters);
}

/** A test that cannot be answered, as when a stat fails, fails under `not` too. */
export function not(negated: FilterLike): Filter {
  const operand = toFilter(negated);
  return new Filter(`not ${operand}`, { kind: 'not', operand });
}
