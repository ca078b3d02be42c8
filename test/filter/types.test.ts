import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { tree } from '../support/tree';

underBothEngines('--type', ({ list, shell }) => {
  test('tells every type apart', () => {
    const top = tree('dir/', 'file', 'link -> file');
    shell(
      top,
      `mkfifo pipe; node -e "require('net').createServer().listen('socket', () => process.kill(process.pid))"`,
    );
    for (const type of ['dir', 'file', 'link', 'pipe', 'socket']) {
      expect(list(top, `--type ${type}`)).toEqual([type]);
    }
    expect(list(top, '-t l -t p --dirs-only')).toEqual(['dir', 'link', 'pipe']);
    expect(list('/dev', '-t c -n null')).toEqual(['null']);
    expect(list('/dev', '-t b -n null')).toEqual([]);
  });
});
