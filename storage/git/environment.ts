import { devNull } from 'node:os';
import { type SimpleGit, simpleGit } from 'simple-git';

/** Git sees neither the operator's settings nor their secrets, and never follows a pushed `refs/replace`. */
export const GIT_ENVIRONMENT = {
  PATH: process.env.PATH ?? '',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: devNull,
  GIT_NO_REPLACE_OBJECTS: '1',
};

/** By default git leaves loose objects and refs to the system's cache. */
export const DURABLE = 'core.fsync=objects,reference,derived-metadata';

/**
 * Runs the commands that make and copy repositories. simple-git waits 50 ms after a command that prints nothing,
 * so pushes and commits use `run.ts`. Like that, it tells git which folder is the repository.
 */
export function gitIn(
  folder: string,
  variables: Record<string, string> = {},
  input?: Buffer | string,
): SimpleGit {
  const environment = { ...GIT_ENVIRONMENT, GIT_DIR: '.', ...variables };
  return simpleGit({
    baseDir: folder,
    trimmed: true,
    config: [DURABLE],
    allowConfig: ['core.fsync'],
    allowEnvironment: Object.keys(environment),
    input: () => input,
  }).env(environment);
}
