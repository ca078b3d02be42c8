import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { mountAt } from '../support/mounts';
import { tree } from '../support/tree';

underBothEngines('reading ahead', ({ shell }) => {
  test.for(['', '-U', '-G -S -1k'])(
    'behind a reader that sleeps, a large tree takes little more memory than a small one %s',
    (words, context) => {
      const top = `${tree('large/')}/large`;
      mountAt(context, top, 'mount -t tmpfs -o nr_inodes=1m none "$0"');
      // The names alone come to 80 MB.
      const make = `for $a (1..40) { mkdir $a; for $b (1..100) { mkdir "$a/$b";
        open F, ">$a/$b/$_" . "x" x 200 for 1..100 } }`;
      shell(top, `perl -e '${make}'`);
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
