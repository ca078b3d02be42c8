const AS_IS = new Uint8Array(256).map((_, byte) => byte);
const LOWERED = AS_IS.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

/** Each byte as it is compared. Only ASCII letters have a case. */
export function folding(ignoreCase: boolean): Uint8Array {
  return ignoreCase ? LOWERED : AS_IS;
}

/** The same for a text of bytes. */
export function lowerAscii(text: string): string {
  return !/[A-Z]/.test(text) ? text : text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
