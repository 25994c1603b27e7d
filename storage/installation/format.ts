/** `anchorage.json`, which says what a data folder is. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import { Failure, systemCode } from '../../model/failure.ts';

/** Version 1 had no such file, and was always SQLite and a folder. */
const FORMAT = 2;
const NAME = 'anchorage.json';
export const SQLITE_FILE = 'catalog.sqlite';

export interface Layout {
  /** The catalog has it too, which ties the two together. */
  id: string;
  catalog: 'sqlite' | 'postgres';
  blobs: 'folder' | 's3';
}

export function isDataFolder(data: string): boolean {
  return [NAME, SQLITE_FILE].some((name) => existsSync(join(data, name)));
}

/** Changes nothing. Undefined if the folder does not say. */
export async function readLayout(data: string): Promise<Layout | undefined> {
  const path = join(data, NAME);
  if (!existsSync(path)) return undefined;
  const { format, id, catalog, blobs } = parsed(await readFile(path, 'utf8'));
  if (typeof format === 'number' && format > FORMAT)
    throw new Failure(
      'newer-format',
      `${data} has format ${format}, and this release knows up to ${FORMAT}. It has not been touched. Run the release that wrote it, or a later one.`,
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

export function writeLayout(data: string, layout: Layout, name = NAME): Promise<void> {
  return writeWhole(join(data, name), `${JSON.stringify({ format: FORMAT, ...layout }, null, 2)}\n`);
}

/** Gives the folder's layout, which is this one unless another server was first. */
export async function settleLayout(data: string, layout: Layout): Promise<Layout> {
  const draft = `.${randomUUID()}.partial`;
  await mkdir(data, { recursive: true, mode: 0o700 });
  await writeLayout(data, layout, draft);
  try {
    await link(join(data, draft), join(data, NAME));
  } catch (error) {
    // Some file systems have no hard links.
    if (systemCode(error) !== 'EEXIST') await writeLayout(data, layout);
  } finally {
    await rm(join(data, draft));
  }
  return (await readLayout(data)) as Layout;
}
