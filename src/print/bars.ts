const EIGHTHS = ' \u258f\u258e\u258d\u258c\u258b\u258a\u2589';

/** Draws a bar whose length shows a fraction from 0 to 1, padded with spaces to `width`. */
export function bar(share: number, width: number, usesUnicode: boolean): string {
  if (!usesUnicode) return '#'.repeat(Math.round(share * width)).padEnd(width);
  const eighths = Math.round(share * width * 8);
  return ('\u2588'.repeat(eighths >> 3) + EIGHTHS[eighths & 7].trim()).padEnd(width);
}
