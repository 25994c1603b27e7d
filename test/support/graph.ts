import { memoryContent } from '../../model/content/content.ts';
import { loadGraph } from '../../model/graph/load.ts';
import { readFile } from '../../model/p21/read.ts';
import { bytesOf, fileWith } from './p21-text.ts';

/** The graph of one file with this data. Its instances are the nodes 0, 1, 2 and so on, in the order written. */
export async function graphOf(data, text = memoryContent(bytesOf(fileWith(data)))) {
  const table = await (await readFile(text)).table();
  return loadGraph([{ text, table, first: 0, imports: new Map() }], { replace: () => null });
}
