import { LRUCache } from 'lru-cache';
import { type AttributesIn, gitEncoding } from '../../model/link/git-attributes.ts';
import type { GitObjects } from '../../storage/git/objects.ts';

/** How much of a `.gitattributes` is read. */
const ATTRIBUTES_BYTES = 65_536;
/** By blob id. One is asked for with every file that is opened. */
const attributeTexts = new LRUCache<string, string>({ max: 200 });

export function encodingAt(objects: GitObjects, commit: string, path: string[]): Promise<string | undefined> {
  return gitEncoding(path, attributesAt(objects, commit, path));
}

export function attributesAt(objects: GitObjects, commit: string, path: string[]): AttributesIn {
  return async (depth) => {
    const entry = await objects.entryAt(commit, [...path.slice(0, depth), '.gitattributes']);
    if (entry?.kind !== 'file') return undefined;
    const text =
      attributeTexts.get(entry.id) ??
      (await (await objects.gitBlob(entry.id)).read(0, ATTRIBUTES_BYTES)).toString();
    attributeTexts.set(entry.id, text);
    return text;
  };
}
