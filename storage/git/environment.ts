import { devNull } from 'node:os';

/** Git sees neither the operator's settings nor their secrets, and never follows a pushed `refs/replace`. */
export const GIT_ENVIRONMENT = {
  PATH: process.env.PATH ?? '',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: devNull,
  GIT_NO_REPLACE_OBJECTS: '1',
};

/** By default git leaves loose objects and refs to the system's cache. */
export const DURABLE = 'core.fsync=objects,reference,derived-metadata';
