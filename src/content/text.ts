// Distinguishes text from binary data as file(1) does, by the absence of unusual control
// characters.

/**
 * A bit mask of the control characters that text may contain: codes 7 (bell) to 13 (carriage
 * return), and 27 (escape).
 */
const CONTROLS_IN_TEXT = 0x0800_3f80;

/**
 * Whether the bytes look like text: UTF-8, any single-byte encoding, or UTF-16 with a byte-order
 * mark.
 */
export function isText(start: Buffer): boolean {
  const mark = start.length >= 2 ? start.readUInt16BE(0) : 0;
  const step = mark === 0xfffe || mark === 0xfeff ? 2 : 1;
  for (let at = 0; at + step <= start.length; at += step) {
    const code =
      step === 1 ? start[at] : mark === 0xfeff ? start.readUInt16BE(at) : start.readUInt16LE(at);
    if (code < 0x20 && !(CONTROLS_IN_TEXT & (1 << code))) return false;
  }
  return true;
}
