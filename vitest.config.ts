import { defineConfig } from 'vitest/config';

const FULL = 'test/**/*.full.test.ts';
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { ...patience, name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL] } },
      { test: { ...patience, name: 'full', include: [FULL], globalSetup: 'test/requirements.ts' } },
    ],
  },
});
