// The results of stat calls, stored as one row of numbers for each entry.
import type { Identity } from './directory';

/**
 * The metadata fields, which must match `enum field` in src/native/metadata.h. A time takes two
 * fields: seconds and nanoseconds.
 */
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
  /** The allocated space, in units of 512 bytes whatever `blockSize` is. */
  blocks: 19,
} as const;

/** A set of fields, as a mask in which each field has the bit `1 << field`. */
export type FieldSet = number;

export function fieldSet(...fields: number[]): FieldSet {
  return fields.reduce((set, field) => set | (1 << field), 0);
}

/** The fields that every row of metadata starts with. */
export const BASIC_FIELDS = fieldSet(Field.error, Field.mode);
export const IDENTITY_FIELDS = fieldSet(Field.device, Field.inodeHigh, Field.inodeLow);
/** The fields that change when a file is written to or replaced. */
export const VERSION_FIELDS =
  fieldSet(Field.size) | fieldsOfTime('modified') | fieldsOfTime('changed');
/** The fields that distinguish a file from other files, and from its own earlier versions. */
export const FILE_FIELDS = BASIC_FIELDS | IDENTITY_FIELDS | VERSION_FIELDS;
export const ALL_FIELDS = fieldSet(...Object.values(Field));

/**
 * Returns the metadata field that holds an entry's size: the disk space in use if `diskUsage` is
 * true, and otherwise the length.
 */
export function sizeField(diskUsage: boolean): number {
  return diskUsage ? Field.blocks : Field.size;
}

export const TIME_FIELDS = ['modified', 'changed', 'accessed', 'born'] as const;
export type TimeField = (typeof TIME_FIELDS)[number];

const BILLION = 1_000_000_000n;

interface Layout {
  /** The fields in a `FieldSet`, in the order in which a row stores them. */
  readonly fields: number[];
  /** The column of each field in a row, or -1 if the row does not store that field. */
  readonly columns: number[];
}

const layouts = new Map<FieldSet, Layout>();

function layoutOf(set: FieldSet): Layout {
  let layout = layouts.get(set);
  if (!layout) {
    const fields = Object.values(Field).filter((field) => set & (1 << field));
    layout = { fields, columns: Object.values(Field).map((field) => fields.indexOf(field)) };
    layouts.set(set, layout);
  }
  return layout;
}

export function fieldsIn(set: FieldSet): number[] {
  return layoutOf(set).fields;
}

/**
 * A table of stat results, with a row of numbers for each entry. Rows hold only the fields that the
 * search needs.
 */
export class Metadata {
  private readonly columns: number[];
  private readonly width: number;

  constructor(
    readonly fields: FieldSet,
    private readonly values: Float64Array,
  ) {
    const layout = layoutOf(fields);
    this.columns = layout.columns;
    this.width = layout.fields.length;
  }

  static empty(fields: FieldSet, rows: number): Metadata {
    return new Metadata(fields, new Float64Array(rows * fieldsIn(fields).length));
  }

  get byteLength(): number {
    return this.values.byteLength;
  }

  get(row: number, field: number): number {
    return this.values[row * this.width + this.columns[field]];
  }

  set(row: number, field: number, value: number): void {
    this.values[row * this.width + this.columns[field]] = value;
  }

  /** The negative errno of a failed stat, or 0. */
  error(row: number): number {
    return this.values[row * this.width + Field.error];
  }

  /** Whether stat was called for this row and succeeded. */
  has(row: number): boolean {
    return this.values[row * this.width + Field.mode] !== 0;
  }

  /**
   * A time in milliseconds, or NaN if the file system does not record that time. `field` is the
   * field that holds the time's seconds.
   */
  milliseconds(row: number, field: number): number {
    return this.get(row, field) * 1000 + this.get(row, field + 1) / 1e6;
  }

  /** The file's length in bytes or, with `diskUsage`, the bytes that it occupies on disk. */
  size(row: number, diskUsage: boolean): number {
    return diskUsage ? this.get(row, Field.blocks) * 512 : this.get(row, Field.size);
  }

  identity(row: number): Identity {
    return {
      device: this.get(row, Field.device),
      inodeHigh: this.get(row, Field.inodeHigh),
      inodeLow: this.get(row, Field.inodeLow),
    };
  }

  /** Copies a row from `source`, which must store every field that this table stores. */
  copyRow(row: number, source: Metadata, sourceRow: number): void {
    for (const field of fieldsIn(this.fields)) this.set(row, field, source.get(sourceRow, field));
  }

  extract(row: number): Metadata {
    const { width } = this;
    return new Metadata(this.fields, this.values.slice(row * width, (row + 1) * width));
  }
}

/** @internal */
export function fieldsOfTime(timeField: TimeField): FieldSet {
  return fieldSet(Field[timeField], Field[timeField] + 1);
}

/**
 * Converts a time in nanoseconds to whole seconds. Rounds down, as a stat does, so that
 * `nanosecondsOf` is never negative.
 * @internal
 */
export function secondsOf(time: bigint): number {
  return Number((time - BigInt(nanosecondsOf(time))) / BILLION);
}

/** @internal */
export function nanosecondsOf(time: bigint): number {
  return Number(((time % BILLION) + BILLION) % BILLION);
}
