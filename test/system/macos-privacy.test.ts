// macOS answers EPERM for the folders that it protects. Here strace gives that answer, to a process
// that is told which system it runs on.
import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { tree } from '../support/tree';

test.each([
  ['darwin', 'EPERM', /Mail: operation not permitted \(.*Full Disk Access.*\)\n$/],
  ['darwin', 'EACCES', /Mail: permission denied\n$/],
  ['linux', 'EPERM', /Mail: operation not permitted\n$/],
])('the message on %s for %s', (platform, code, message) => {
  const pretend = `Object.defineProperty(process, 'platform', { value: '${platform}' });`;
  const top = tree('home/Mail/inbox', 'home/notes', ['pretend.js', pretend]);
  const failing = `strace -f -o /dev/null -P ${top}/home/Mail -e inject=openat:error=${code}`;
  const search = `node -r ./pretend.js ${PROJECT}bin/tsfind.js ${top}/home -rf`;
  expect(commandFor('portable').shell(top, `${failing} ${search}`)).toMatchObject({
    status: 1,
    lines: [`${top}/home/notes`],
    stderr: expect.stringMatching(message),
  });
});
