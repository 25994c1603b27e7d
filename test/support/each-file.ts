/** Runs before each test file, and sees that the file leaves nothing behind for the next. */
import { afterAll, vi } from 'vitest';
import { cleanUp } from './clean-up.ts';

afterAll(() => {
  vi.useRealTimers().unstubAllEnvs().unstubAllGlobals().restoreAllMocks();
  return cleanUp();
});
