// Paths as parts of file: URLs. Node's pathToFileURL takes only text, and a name may be any bytes.
import type { ByteString } from '../system/text';

export function encodePath(path: ByteString): string {
  return path.replace(
    /[^\w/.:~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
  );
}

/** Windows takes a URL's host for a file server, so a path on a drive gets none. */
export function windowsUrl(absolute: ByteString): string {
  const path = absolute
    .replaceAll('\\', '/')
    .replace(/^\/\/[?.]\/UNC\//i, '//')
    .replace(/^\/\/[?.]\/(?=[a-z]:)/i, '');
  return `file:${path.startsWith('//') ? '' : '///'}${encodePath(path)}`;
}
