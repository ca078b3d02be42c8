import { availableParallelism } from 'node:os';

// .ci/run sets these to run the suite again: under a sanitizer's runtime, and on a packaged binary.
// TEST_FAST says that the binary is the one that runs on Bun.
const { TEST_PRELOAD, TEST_BIN, TEST_FAST } = process.env;

// Wine reads a whole directory to find that a name is not in it, so large trees take minutes.
const TIMEOUT = process.platform === 'win32' ? 600_000 : 120_000;

const SLOW = 'test/**/*.slow.test.ts';
/** These test the source, the library, the npm package, a scheduler or a kernel, so a binary makes no difference to them. */
const WITHOUT_BINARY = [
  'test/{glob,library,model,native,system}/**',
  'test/cli/bytecode.test.ts',
  'test/filter/size-time-mode-owner.test.ts',
  'test/ignore/*-syntax.test.ts',
  'test/packaging/{npm-package.slow,platforms}.test.ts',
  'test/print/template.test.ts',
  'test/remove/kernel-file-systems.slow.test.ts',
  'test/shard/schedulers.slow.test.ts',
];

// The mode is `quick` for `npm test` and `slow` for `npm run test:slow`. Any other runs both.
// The slow tests are for Linux alone.
export default ({ mode }) => ({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    // The built library is loaded by Node itself, as a user's program would load it.
    server: { deps: { external: [/\/dist\//] } },
    include: [mode === 'slow' ? SLOW : 'test/**/*.test.ts'],
    exclude: [
      ...(TEST_BIN ? WITHOUT_BINARY : ['test/packaging/binary.test.ts']),
      ...(TEST_FAST ? [] : ['test/packaging/bun.test.ts']),
      ...(mode === 'quick' || process.platform !== 'linux' ? [SLOW] : []),
    ],
    globalSetup: 'test/support/bytecode-cache.ts',
    testTimeout: TIMEOUT,
    hookTimeout: TIMEOUT,
    env: TEST_PRELOAD ? { LD_PRELOAD: TEST_PRELOAD, ASAN_OPTIONS: 'detect_leaks=0' } : {},
    // Many tests wait for a mount, a terminal or a pipe, and leave their core idle meanwhile.
    maxWorkers: availableParallelism() + 1,
    // The files share no state, and a process for each would cost more than most of their tests.
    isolate: false,
  },
});
