import { spawnSync } from 'node:child_process';
import { chromiumProgram, NO_CHROMIUM } from '../../scripts/bench/browser.ts';
import { JGIT_ENVIRONMENT } from './jgit.ts';
import { postgresProgram } from './services/postgres.ts';

/** The full and corpus suites fail, and never skip, when a program that they need is missing. */
export function setup() {
  const missing = [
    !chromiumProgram() && NO_CHROMIUM,
    spawnSync('occt-draw', ['-b', '-c', 'exit']).error && 'OpenCASCADE is not on PATH: see .ci/run.',
    spawnSync('openssl', ['version']).error && 'OpenSSL is not on PATH: apt-get install openssl.',
    spawnSync('git-lfs', ['version']).error && 'Git LFS is not on PATH: apt-get install git-lfs.',
    spawnSync('jgit', ['version'], { env: { ...process.env, ...JGIT_ENVIRONMENT } }).status !== 0 &&
      'JGit does not start: apt-get install jgit-cli default-jre-headless.',
    spawnSync(postgresProgram('postgres'), ['--version']).error &&
      'PostgreSQL is missing: apt-get install postgresql.',
    spawnSync('radosgw', ['--version']).error &&
      'Ceph is not on PATH: apt-get install ceph-mon ceph-osd radosgw.',
  ].filter(Boolean);
  if (missing.length > 0)
    throw new Error(`${missing.join('\n')}\n"npm test" runs the tests that need none of these.`);
}
