export default {
  test: {
    chaiConfig: { truncateThreshold: 400 },
    // The built library is loaded by Node itself, as a user's program would load it.
    server: { deps: { external: [/\/dist\//] } },
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
  },
};
