import { Filter } from './filter';

function combine(kind: 'and' | 'or', operands: Filter[]): Filter {
  if (operands.length === 1) return operands[0];
  return new Filter(`(${operands.join(` ${kind} `)})`, { kind, operands });
}

export function and(...filters: Filter[]): Filter {
  return combine('and', filters);
}

export function or(...filters: Filter[]): Filter {
  return combine('or', filters);
}
