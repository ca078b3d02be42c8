import { expect, test } from 'vitest';
import { windowsUrl } from '../../src/print/urls';

test.each([
  [String.raw`C:\a b\#1%.txt`, 'file:///C:/a%20b/%231%25.txt'],
  [String.raw`\\server\share\a`, 'file://server/share/a'],
  [String.raw`\\?\C:\a`, 'file:///C:/a'],
  [String.raw`\\?\UNC\server\share\a`, 'file://server/share/a'],
])('the URL of %s', (path, url) => expect(windowsUrl(path)).toBe(url));
