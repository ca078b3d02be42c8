import { readFileSync } from 'node:fs';
import { decode, wellFormed } from '../core/text';

/** The command's arguments, with the bytes restored that Node replaced for not being UTF-8. */
export function exactArguments(): string[] {
  const decoded = process.argv.slice(2);
  if (process.platform !== 'linux' || !decoded.some((word) => word.includes('\ufffd')))
    return decoded;
  try {
    const all = decode(readFileSync('/proc/self/cmdline')).split('\0');
    const exact = all.slice(-decoded.length - 1, -1);
    return decoded.every((word, at) => word === wellFormed(exact[at] ?? '')) ? exact : decoded;
  } catch {
    return decoded; // There is no /proc.
  }
}
