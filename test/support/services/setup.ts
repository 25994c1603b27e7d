import { startCeph } from './ceph.ts';
import { startPostgres } from './postgres.ts';

/** Starts PostgreSQL and an S3 server once, for every project that asks. */
export async function setup(project) {
  const isFirst = !globalThis.services;
  globalThis.services ??= Promise.all([startPostgres(), startCeph()]);
  const [postgres, { stop, ...s3 }] = await globalThis.services;
  project.provide('services', { postgres: postgres.url, s3 });
  return () => isFirst && Promise.all([postgres.stop(), stop()]);
}
