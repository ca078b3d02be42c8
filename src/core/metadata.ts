import type { Identity } from './identity';

/** As `enum field` in src/native/metadata.h. A time is whole seconds, then its nanoseconds. */
export const Field = {
  error: 0,
  mode: 1,
  size: 2,
  uid: 3,
  gid: 4,
  links: 5,
  device: 6,
  inodeHigh: 7,
  inodeLow: 8,
  modified: 9,
  modifiedNanoseconds: 10,
  changed: 11,
  changedNanoseconds: 12,
  accessed: 13,
  accessedNanoseconds: 14,
  born: 15,
  bornNanoseconds: 16,
  specialDevice: 17,
  blockSize: 18,
  blocks: 19,
} as const;

/** A set of fields, with the bit `1 << field` for each. */
export type FieldSet = number;

export function fieldSet(...fields: number[]): FieldSet {
  return fields.reduce((set, field) => set | (1 << field), 0);
}

/** Every row starts with these. */
export const BASIC_FIELDS = fieldSet(Field.error, Field.mode);
export const IDENTITY_FIELDS = fieldSet(Field.device, Field.inodeHigh, Field.inodeLow);
export const ALL_FIELDS = fieldSet(...Object.values(Field));

const layouts = new Map<FieldSet, number[]>();

/** The members of a set, in the order in which a row holds them. */
export function fieldsIn(set: FieldSet): number[] {
  let fields = layouts.get(set);
  if (!fields) {
    fields = Object.values(Field).filter((field) => set & (1 << field));
    layouts.set(set, fields);
  }
  return fields;
}

/** A row of numbers for each entry. Rows hold only what a search needs, which keeps them small. */
export class Metadata {
  private readonly layout: number[];

  constructor(
    readonly fields: FieldSet,
    private readonly values: Float64Array,
  ) {
    this.layout = fieldsIn(fields);
  }

  static empty(fields: FieldSet, rows: number): Metadata {
    return new Metadata(fields, new Float64Array(rows * fieldsIn(fields).length));
  }

  get byteLength(): number {
    return this.values.byteLength;
  }

  get(row: number, field: number): number {
    return this.values[this.position(row, field)];
  }

  set(row: number, field: number, value: number): void {
    this.values[this.position(row, field)] = value;
  }

  /** The negative errno of a failed stat, or 0. */
  error(row: number): number {
    return this.values[row * this.layout.length + Field.error];
  }

  /** Whether the row was fetched, and successfully. */
  has(row: number): boolean {
    return this.values[row * this.layout.length + Field.mode] !== 0;
  }

  /** `field` names the seconds of a time. NaN for one that the file system does not keep. */
  milliseconds(row: number, field: number): number {
    return this.get(row, field) * 1000 + this.get(row, field + 1) / 1e6;
  }

  identity(row: number): Identity {
    return {
      device: this.get(row, Field.device),
      inodeHigh: this.get(row, Field.inodeHigh),
      inodeLow: this.get(row, Field.inodeLow),
    };
  }

  /** The source must hold at least the fields that this table does. */
  copyRow(row: number, source: Metadata, sourceRow: number): void {
    for (const field of this.layout) this.set(row, field, source.get(sourceRow, field));
  }

  extract(row: number): Metadata {
    const width = this.layout.length;
    return new Metadata(this.fields, this.values.slice(row * width, (row + 1) * width));
  }

  private position(row: number, field: number): number {
    let column = 0;
    for (let earlier = this.fields & ((1 << field) - 1); earlier; earlier &= earlier - 1) column++;
    return row * this.layout.length + column;
  }
}
