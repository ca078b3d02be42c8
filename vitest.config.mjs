export default {
  test: {
    chaiConfig: { truncateThreshold: 400 },
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
  },
};
