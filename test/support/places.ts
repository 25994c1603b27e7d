import { inject } from 'vitest';
import { openInstallation, using } from '../../storage/installation/open.ts';
import { folderWith } from './folder.ts';
import { ask } from './services/postgres.ts';

/** A new data folder. In the project `shared` it comes with a database and a bucket. */
export const newPlaces = () => (inject('shared') ? sharedPlaces() : embeddedPlaces());

export const embeddedPlaces = async () => ({ data: folderWith().path });

export async function sharedPlaces() {
  const { postgres, s3 } = inject('services');
  const name = `t${crypto.randomUUID().replaceAll('-', '')}`;
  await ask(`${postgres}/postgres`, `create database ${name}`);
  return {
    data: folderWith().path,
    database: `${postgres}/${name}`,
    s3: { ...s3, url: `${s3.url}/${name}` },
  };
}

export const variablesOf = ({ data, database, s3 }) => ({
  ANCHORAGE_DATA: data,
  ...(database && { ANCHORAGE_DATABASE: database }),
  ...(s3 && {
    ANCHORAGE_S3: s3.url,
    ANCHORAGE_S3_ACCESS_KEY: s3.accessKey,
    ANCHORAGE_S3_SECRET_KEY: s3.secretKey,
  }),
});

export const rowsOf = (places, table) =>
  using(openInstallation(places), ({ catalog }) => catalog.selectFrom(table).selectAll().execute());
