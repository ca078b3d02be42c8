/** Entry types as the system numbers them: a `d_type`, and the top four bits of a mode. */
export const TypeCode = {
  unknown: 0,
  pipe: 1,
  char: 2,
  dir: 4,
  block: 6,
  file: 8,
  link: 10,
  socket: 12,
} as const;

/** `unknown` only where the file system gave no type and a stat failed too. */
export type EntryType = keyof typeof TypeCode;

/** A set of types, with the bit `1 << code` for each. */
export type TypeSet = number;
export const ALL_TYPES: TypeSet = 0xffff;

const NAMES: EntryType[] = new Array(16).fill('unknown');
for (const [name, code] of Object.entries(TypeCode)) NAMES[code] = name as EntryType;

export function typeName(code: number): EntryType {
  return NAMES[code];
}

export function typeOfMode(mode: number): number {
  return (mode >> 12) & 15;
}
