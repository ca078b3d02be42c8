import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { needs } from '../support/system';
import { tree } from '../support/tree';

underBothEngines('file system boundaries', ({ list, shell }) => {
  test('--one-file-system lists a mount point and stays out of it', () => {
    needs('linux');
    const top = tree('d/f', 'proc -> /proc/sys/fs');
    expect(list(top, '-rL --one-file-system')).toEqual(['d', 'd/f', 'proc']);
    const script = '/dev -d 2 --one-file-system -p pts -p pts/*';
    expect(shell(top, `set -f; tsfind ${script}`).lines).toEqual(['/dev/pts']);
  });
});
