import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const FULL = 'test/**/*.full.test.ts';
const CORPUS = 'test/**/*.corpus.test.ts';
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };
const withServices = {
  ...patience,
  globalSetup: ['test/support/requirements.ts', 'test/support/services/setup.ts'],
};

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      { test: { ...patience, name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL, CORPUS] } },
      { test: { ...withServices, name: 'full', include: [FULL] } },
      {
        test: {
          ...patience,
          name: 'corpus',
          include: [CORPUS],
          globalSetup: ['test/support/requirements.ts'],
        },
      },
      // The server's tests once more, on PostgreSQL and S3.
      {
        test: {
          ...withServices,
          name: 'shared',
          include: ['test/server/**/*.test.ts'],
          exclude: [CORPUS],
          provide: { shared: true },
        },
      },
    ],
  },
});
