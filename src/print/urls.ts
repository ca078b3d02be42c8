// Encodes paths for file: URLs. Node's pathToFileURL takes only text, but a name may be any bytes.
import type { ByteString } from '../system/text';

export function encodePath(path: ByteString): string {
  return path.replace(
    /[^\w/.:~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
  );
}

/**
 * Builds a file: URL for a Windows path. A path on a drive gets no host, since Windows treats a
 * host as a file server.
 */
export function windowsUrl(absolute: ByteString): string {
  const path = absolute
    .replaceAll('\\', '/')
    .replace(/^\/\/[?.]\/UNC\//i, '//')
    .replace(/^\/\/[?.]\/(?=[a-z]:)/i, '');
  return `file:${path.startsWith('//') ? '' : '///'}${encodePath(path)}`;
}
