import { existsSync, readFileSync, statfsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const FULL = 'test/**/*.full.test.ts';
const CORPUS = 'test/**/*.corpus.test.ts';
/** Between them, these ask every route and use each table and store. */
const OF_STORAGE =
  'test/server/**/{server,rights,accounts,admin,organisations,sign-on,audits,browsing,lfs,uuid-case,withdrawal,withdrawn-names,renames,deletion,quotas}{,.full}.test.ts';
const REQUIREMENTS = 'test/support/requirements.ts';

/**
 * The server waits for the disk after every write. In a folder that is kept in memory, that costs nothing.
 * It must have room for whole installations of the package, and let their programs run.
 */
function quickestTemporaryFolder() {
  if (!existsSync('/dev/shm') || !existsSync('/proc/mounts')) return tmpdir();
  const { bavail, bsize } = statfsSync('/dev/shm');
  const runsPrograms = !/ \/dev\/shm .*noexec/.test(readFileSync('/proc/mounts', 'utf8'));
  return runsPrograms && bavail * bsize > 6 * 2 ** 30 ? '/dev/shm' : tmpdir();
}

/** Starting a program costs a process time for each page of memory that it has, and so does taking a new page. */
const MALLOC = [
  // Otherwise each ended thread leaves its memory behind.
  'arena_max=2',
  // Memory comes in huge pages, and some is kept for the next use.
  'hugetlb=1',
  `mmap_threshold=${2 ** 25}`,
  `trim_threshold=${2 ** 26}`,
];

const everywhere = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000 } },
  setupFiles: ['test/support/each-file.ts'],
  env: {
    // Node keeps compiled code here, for the tests and for every thread and command that they start.
    NODE_COMPILE_CACHE: join(import.meta.dirname, 'node_modules/.cache/compiled'),
    TMPDIR: quickestTemporaryFolder(),
    GLIBC_TUNABLES: MALLOC.map((setting) => `glibc.malloc.${setting}`).join(':'),
  },
  // Node itself loads each module, and only once for all the files that a worker runs.
  isolate: false,
  experimental: { viteModuleRunner: false, nodeLoader: false },
};
const withServices = { ...everywhere, globalSetup: [REQUIREMENTS, 'test/support/services/setup.ts'] };

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        test: {
          ...everywhere,
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: [FULL, CORPUS],
        },
      },
      {
        test: {
          ...withServices,
          name: 'full',
          include: [FULL],
          exclude: ['test/server/**/{rights,audits,lfs}.full.test.ts'],
        },
      },
      // These run on PostgreSQL and S3. Three slow files run only here, since other tests audit and use LFS on SQLite.
      {
        test: {
          ...withServices,
          name: 'shared',
          include: [OF_STORAGE],
          provide: { shared: true },
        },
      },
      { test: { ...everywhere, name: 'corpus', include: [CORPUS], globalSetup: [REQUIREMENTS] } },
    ],
  },
});
