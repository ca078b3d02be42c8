// A sanitizer's runtime, for the workers and all that they start.
const preload = process.env.TEST_PRELOAD;

export default {
  test: {
    chaiConfig: { truncateThreshold: 400 },
    // The built library is loaded by Node itself, as a user's program would load it.
    server: { deps: { external: [/\/dist\//] } },
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: preload ? { LD_PRELOAD: preload, ASAN_OPTIONS: 'detect_leaks=0' } : {},
    maxWorkers: '100%',
  },
};
