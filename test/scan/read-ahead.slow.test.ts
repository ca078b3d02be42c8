import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { sharedTmpfs } from '../support/mounts';

// The names alone come to 80 MB.
const MAKE = `for $a (1..40) { mkdir $a; for $b (1..100) { mkdir "$a/$b";
  open F, ">$a/$b/$_" . "x" x 200 for 1..100 } }`;
const large = sharedTmpfs((top) => commandFor('').shell(top, `perl -e '${MAKE}'`));

underBothEngines('reading ahead', ({ shell }) => {
  test.for(['', '-U', '-G -S -1k'])(
    'behind a reader that sleeps, a large tree takes little more memory than a small one %s',
    (words, context) => {
      const top = large(context);
      // The scan is stopped while it waits, so this is all that it has read ahead.
      const peakMegabytes = (root) => {
        const script = `/usr/bin/time -f %M tsfind ${root} -r ${words} | { read -r; sleep 2; }`;
        return Number(shell(top, script).stderr) / 1024;
      };
      const small = peakMegabytes('1/1');
      expect(small).toBeGreaterThan(10);
      expect(peakMegabytes('.') - small).toBeLessThan(40);
    },
  );
});
