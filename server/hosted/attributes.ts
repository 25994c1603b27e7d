import { LRUCache } from 'lru-cache';
import type { Content } from '../../model/content/content.ts';
import { Failure } from '../../model/failure.ts';
import {
  type AttributeFile,
  type AttributeValue,
  encodingIn,
  gitAttributes,
  parseAttributes,
} from '../../model/sources/git-attributes.ts';
import { contentOf, type NewContent } from '../../storage/git/commit.ts';
import type { GitObjects } from '../../storage/git/objects.ts';

/** How much of a `.gitattributes` is read. Every line is tried for every file that is opened. */
const ATTRIBUTES_BYTES = 2 ** 20;

type Parsed = AttributeFile & { size: number };

const byBlob = new LRUCache<string, Parsed>({
  max: 200,
  maxSize: 2 * ATTRIBUTES_BYTES,
  sizeCalculation: ({ size }) => Math.min(size, ATTRIBUTES_BYTES) + 1,
});
const byNewContent = new WeakMap<object, Parsed>();

export async function encodingAt(
  objects: GitObjects,
  commit: string,
  path: string[],
): Promise<string | undefined> {
  return encodingIn(
    await gitAttributes(path, (depth) => committed(objects, commit, attributesPathAt(path, depth))),
  );
}

/** The attributes that a path will have once `files` are committed on top of `parent`. */
export function attributesAfter(
  objects: GitObjects,
  parent: string | undefined,
  files: Map<string, NewContent>,
  path: string,
): Promise<Map<string, AttributeValue>> {
  const names = path.split('/');
  return gitAttributes(names, async (depth) => {
    const attributesPath = attributesPathAt(names, depth);
    const change = files.get(attributesPath.join('/'));
    const file = await (change === undefined
      ? committed(objects, parent, attributesPath)
      : changed(objects, change));
    if (file && file.size > ATTRIBUTES_BYTES)
      throw new Failure(
        'limit',
        `${attributesPath.join('/')} has over ${ATTRIBUTES_BYTES} bytes, which is more than the server follows. Shorten it with patterns, or commit with git.`,
      );
    return file;
  });
}

function attributesPathAt(path: string[], depth: number): string[] {
  return [...path.slice(0, depth), '.gitattributes'];
}

async function committed(
  objects: GitObjects,
  commit: string | undefined,
  attributesPath: string[],
): Promise<Parsed | undefined> {
  const entry = commit === undefined ? undefined : await objects.entryAt(commit, attributesPath);
  return entry?.kind === 'file' ? inBlob(objects, entry.id) : undefined;
}

async function changed(objects: GitObjects, change: NewContent): Promise<Parsed | undefined> {
  if (change === null) return undefined;
  if ('blob' in change) return inBlob(objects, change.blob);
  const file = byNewContent.get(change) ?? (await parse(await contentOf(change)));
  byNewContent.set(change, file);
  return file;
}

async function inBlob(objects: GitObjects, id: string): Promise<Parsed> {
  const file = byBlob.get(id) ?? (await parse(await objects.gitBlob(id)));
  byBlob.set(id, file);
  return file;
}

async function parse(content: Content): Promise<Parsed> {
  const [bytes, size] = [await content.read(0, ATTRIBUTES_BYTES), content.size as number];
  // A line that the limit cuts short is dropped, since its first half could match other files.
  const lines = size > bytes.length ? bytes.subarray(0, bytes.lastIndexOf('\n') + 1) : bytes;
  return { ...parseAttributes(lines), size };
}
