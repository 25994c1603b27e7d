import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const FULL = 'test/**/*.full.test.ts';
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      { test: { ...patience, name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL] } },
      { test: { ...patience, name: 'full', include: [FULL], globalSetup: 'test/requirements.ts' } },
    ],
  },
});
