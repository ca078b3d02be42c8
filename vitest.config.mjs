// .ci/run sets these to run the suite again: under a sanitizer's runtime, and on a packaged binary.
const { TEST_PRELOAD, TEST_BIN } = process.env;

export default {
  test: {
    chaiConfig: { truncateThreshold: 400 },
    // The built library is loaded by Node itself, as a user's program would load it.
    server: { deps: { external: [/\/dist\//] } },
    include: [process.platform === 'linux' ? 'test/**/*.test.ts' : 'test/everywhere.test.ts'],
    exclude: TEST_BIN
      ? ['test/library/**', 'test/{bytecode,everywhere,faults,parsers,races,values}.test.ts']
      : ['test/binary.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: TEST_PRELOAD ? { LD_PRELOAD: TEST_PRELOAD, ASAN_OPTIONS: 'detect_leaks=0' } : {},
    maxWorkers: '100%',
  },
};
