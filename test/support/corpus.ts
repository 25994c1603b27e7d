/** Where the outside files are that `npm run test:corpus` reads. Importing this fails if they are not there. */
import { existsSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';

const folder = process.env.ANCHORAGE_CORPUS;
if (!folder)
  throw new Error(
    'ANCHORAGE_CORPUS is not set. Set it to the corpus of public STEP and IFC files. "npm test" and "npm run test:full" need no such files.',
  );

function existing(path) {
  if (!existsSync(path))
    throw new Error(
      `${path} does not exist. ANCHORAGE_CORPUS must name the corpus folder, with the folders "cases" and "revisions" beside it.`,
    );
  return path + sep;
}

/** Public models, schemas and the verdicts expected on them. Like the two below, the path ends in a slash. */
export const CORPUS = existing(resolve(folder));
/** Files that each show one particular case. */
export const CASES = existing(join(CORPUS, '../cases'));
/** Successive exports of the same models. */
export const REVISIONS = existing(join(CORPUS, '../revisions'));
