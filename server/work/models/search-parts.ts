/** A worker thread's part in indexing parts for search. */
import { noneOnFailure } from '../../../model/failure.ts';
import { ownSheets } from '../../../model/operations/properties/own-sheets.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import type { FoundPart } from '../../../storage/catalog/part-search.ts';
import { searchedAs } from './part-words.ts';

export interface SearchWork {
  operation: 'search-parts';
  files: { id: string; uri: string }[];
  /** The most parts to take of one file. */
  most: number;
}

const CHUNK_LENGTH = 2 ** 18;

/** Writes a line of JSON for each part. A file that cannot be read has none, and the push has said why. */
export async function writeSearchRows(
  resolver: Resolver,
  { files, most }: SearchWork,
  write: (chunk: Uint8Array) => Promise<void>,
): Promise<void> {
  let text = '';
  const flush = (): Promise<void> => {
    const bytes = new TextEncoder().encode(text);
    text = '';
    return write(bytes);
  };
  for (const { id, uri } of files) {
    const places = new Map<string, number>();
    const { sheets = [], isFragment } = (await ownSheets(resolver, uri).catch(noneOnFailure)) ?? {};
    for (const sheet of sheets.slice(0, most)) {
      const place = places.get(sheet.type) ?? 0;
      places.set(sheet.type, place + 1);
      const row: FoundPart = {
        ...searchedAs(sheet),
        searched_id: id,
        place,
        in_fragment: Number(isFragment),
      };
      text += `${JSON.stringify(row)}\n`;
      if (text.length >= CHUNK_LENGTH) await flush();
    }
  }
  await flush();
}
