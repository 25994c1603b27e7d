/** `anchorage.json`, which says what a data folder is. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import { readTextFile } from '../../model/content/text-file.ts';
import { Failure } from '../../model/failure.ts';

/** Version 1 had no such file, and was always SQLite and a folder. */
const FORMAT = 2;
const NAME = 'anchorage.json';
export const SQLITE_FILE = 'catalog.sqlite';

export interface Layout {
  /** The installation's id. The catalog has it too, which ties the two together. */
  id: string;
  catalog: 'sqlite' | 'postgres';
  blobs: 'folder' | 's3';
}

export function isDataFolder(data: string): boolean {
  return [NAME, SQLITE_FILE].some((name) => existsSync(join(data, name)));
}

/**
 * Reads a data folder's layout without changing anything. Gives undefined if the folder does not record one.
 */
export async function readLayout(data: string): Promise<Layout | undefined> {
  const path = join(data, NAME);
  if (!existsSync(path)) return undefined;
  const { format, unfinished, id, catalog, blobs } = parsed(readTextFile(path));
  if (typeof format === 'number' && format > FORMAT)
    throw new Failure(
      'newer-format',
      `${data} has format ${format}, and this release knows up to ${FORMAT}. It has not been touched. Run the release that wrote it, or a later one.`,
    );
  if (unfinished)
    throw new Failure(
      'unfinished',
      `${data} is what an interrupted backup or restore left. Run that command again.`,
    );
  if (
    format === FORMAT &&
    typeof id === 'string' &&
    (catalog === 'sqlite' || catalog === 'postgres') &&
    (blobs === 'folder' || blobs === 's3')
  )
    return { id, catalog, blobs };
  throw new Failure('bad-format', `${path} is damaged. Restore it from a copy of this folder.`);
}

function parsed(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

export function writeLayout(data: string, layout: Layout): Promise<void> {
  return writeWhole(join(data, NAME), `${JSON.stringify({ format: FORMAT, ...layout }, null, 2)}\n`);
}

/** Until `writeLayout`, nothing takes the folder for an installation. */
export function markUnfinished(data: string): Promise<void> {
  return writeWhole(join(data, NAME), JSON.stringify({ format: FORMAT, unfinished: true }));
}

export function isUnfinished(data: string): boolean {
  return existsSync(join(data, NAME)) && parsed(readTextFile(join(data, NAME))).unfinished === true;
}
