import { OptionError } from '../../system/errors';

/** A range of sizes in bytes, with both ends included. */
interface SizeRange {
  readonly min: number;
  readonly max: number;
}

const AMOUNT = /^(\d[\d_,.]*|[.,]\d+)\s*(?:([kmgt])(i)?)?(?:b|bytes?)?$/i;
const EXAMPLES = 'expected a size such as +10M (at least), -1k (at most), 1M..5M or 512';

/** Splits a number into the digits before and after its decimal mark. */
function splitNumber(number: string, unit: string, spec: string): [string, string] {
  const digits = number.replaceAll('_', '');
  if (unit && /^[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [thousands, decimal] = ['', '.'].map((mark) =>
      spec.replace(number, digits.replace(',', mark)),
    );
    throw new OptionError(
      `the comma may mark thousands or decimals; write ${thousands} or ${decimal}`,
    );
  }
  const isGrouped = /^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(digits);
  const parts = /^(\d*)(?:[.,](\d+))?$/.exec(isGrouped ? digits.replaceAll(',', '') : digits);
  if (!parts) throw new OptionError(EXAMPLES);
  return [parts[1], parts[2] ?? ''];
}

/**
 * Parses a size such as `1.5k`, and returns the floor and the ceiling of its number of bytes. Uses
 * integers, to avoid floating-point error.
 */
function parseAmount(text: string, spec: string): { floor: number; ceiling: number } {
  const [, number, unit = '', binary] = AMOUNT.exec(text.trim()) ?? [];
  if (!number) throw new OptionError(EXAMPLES);
  const [whole, fraction] = splitNumber(number, unit, spec);
  if (fraction && !unit) throw new OptionError('bytes are whole; add a unit, as in 1.5k');

  const power = unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0;
  const scaled = BigInt(whole + fraction) * (binary ? 1024n : 1000n) ** BigInt(power);
  const divisor = 10n ** BigInt(fraction.length);
  const floor = Number(scaled / divisor);
  if (floor >= Number.MAX_SAFE_INTEGER) throw new OptionError('too large; sizes go up to 9000T');
  return { floor, ceiling: scaled % divisor ? floor + 1 : floor };
}

export function parseSize(input: string): SizeRange {
  const spec = input.trim();
  const sign = spec[0];
  let ends = spec.split('..');
  if (sign === '+') ends = [spec.slice(1), ''];
  else if (sign === '-') ends = ['', spec.slice(1)];
  else if (ends.length === 1) ends = [spec, spec];
  const [from, to] = ends;
  if (ends.length > 2 || from + to === '') throw new OptionError(EXAMPLES);

  const min = from ? parseAmount(from, spec).ceiling : 0;
  const max = to ? parseAmount(to, spec).floor : Number.POSITIVE_INFINITY;
  if (min <= max) return { min, max };
  throw new OptionError(
    from === to
      ? `not a whole number of bytes; write ${max}..${min}`
      : `the range is empty; write ${to}..${from}`,
  );
}
