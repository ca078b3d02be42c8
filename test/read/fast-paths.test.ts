// Each fast path must give the bytes of the general code that it stands in for.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandFor, LACKS_ADDON, underBothEngines } from '../support/command';
import { randomTree } from '../support/reference';
import { has, needs, skip } from '../support/system';
import { withTree } from '../support/tree';

const nameOf = (...pieces) =>
  fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 })
    .map((chosen) => chosen.join(''))
    .filter((name) => !/^\.\.?$/.test(name));

const ASCII = ['a', 'A', 'b', '_', '-', '.', '0', '00', '1', '9', '10', ':', '.gz', '.GZ'];
const names = fc.oneof(
  { arbitrary: nameOf(...ASCII), weight: 15 },
  { arbitrary: nameOf('a', '2', '\xc3\x89', '\xc3\xa9', '\xff', '\x1b', '\n'), weight: 1 },
);

/** Both searches run on the same random trees, and must agree. */
async function expectAgreement(first, second) {
  let lines = 0;
  const property = fc.asyncProperty(randomTree({ name: names, size: 120 }), (items) =>
    withTree(items, (top) => {
      const [ours, theirs] = [first(top), second(top)];
      expect(ours).toMatchObject({ status: 0, stdout: theirs.stdout });
      lines += ours.lines.length;
    }),
  );
  await fc.assert(property, { seed: 25, numRuns: 6 });
  // Other systems cannot make all of the names, and so have smaller trees.
  expect(lines).toBeGreaterThan(has('linux') ? 20 : 5);
}

test.each([
  '--sort natural',
  '--sort natural --children-first',
  '--children-first --min-depth 2 -d 4',
  '--children-first -G -E b* -t d',
  '--prune -n *0*',
  '--prune -n a* --sort natural --children-first',
])('subtrees give what single directories give: %s', (words) => {
  if (LACKS_ADDON) skip('needs the addon');
  const search = (engine) => (top) =>
    commandFor('').run(top, `root -r ${words} --engine ${engine}`);
  return expectAgreement(search('native'), search('portable'));
});

underBothEngines('lines in colour', ({ shell }) => {
  // With a separator, every line is formatted by the general code.
  test.each(['', 'no=35:*.gz=31:*.GZ=32:*0=33:or=36'])('with LS_COLORS=%s', (colors) => {
    needs('unix');
    const search = (more) => (top) =>
      shell(top, `LS_COLORS='${colors}' tsfind root -r --color always ${more}`);
    return expectAgreement(search(''), search('--path-separator /'));
  });
});
