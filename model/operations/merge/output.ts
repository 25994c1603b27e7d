/** Writes a merged model: as one plain file, or into a split folder. */
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { memoryContent } from '../../content/content.ts';
import { GraphWriter } from '../../graph/write.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { withSchemas } from '../../p21/header.ts';
import { type Anchor, type Entity, is } from '../../p21/value.ts';
import { nodesByName } from '../../product/identity/inventory.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { withSplitMark } from '../../resolve/split-mark.ts';
import { plainHeader } from '../flatten.ts';
import { splitAndSettle } from '../release/split.ts';
import { MADE_UP_ANCHOR } from '../split/division.ts';
import type { SplitResult } from '../split/split.ts';
import type { Merged } from './merge-revisions.ts';

export function warningsOf({ warnings }: Pick<Merged, 'warnings'>, uri: string): Diagnostic[] {
  return warnings.map(({ code, message }) => wholeFileWarning(uri, code, message));
}

/**
 * Where the base is one file, its instances keep their numbers, so that few lines differ from it. `anchors` name
 * nodes of the result.
 */
export function mergedFile(
  merged: Merged,
  header: Entity[],
  anchors = new Map<string, number>(),
): (lent?: boolean) => Iterable<Buffer> {
  const { graph } = merged.analysis;
  const { files } = merged.draft.base.model.asWritten;
  const [table] = files.size === 1 ? [...files.values()].map((file) => file.table) : [];
  const writer = new GraphWriter(graph);
  const { numbers } = writer;
  const [nodes, isTaken] = [[] as number[], new Uint8Array(table?.count ?? 0)];
  let highest = 0;
  for (let node = 0; node < graph.size; node++) {
    if (!graph.isInstance(node)) continue;
    nodes.push(node);
    const origin = merged.originOf(node);
    const number = table && isTaken[origin] === 0 ? Number(table.idOf(origin).slice(1)) : 0;
    if (!(number > 0 && number < 2 ** 30)) continue;
    [numbers[node], isTaken[origin], highest] = [number, 1, Math.max(highest, number)];
  }
  for (const node of nodes) numbers[node] ||= ++highest;
  // A use of an undefined instance stays undefined.
  for (let node = 0; node < graph.size; node++) numbers[node] ||= ++highest;
  const ordered = Int32Array.from(nodes).sort((a, b) => (numbers[a] as number) - (numbers[b] as number));
  const entries = [...anchors].map(
    ([name, node]): Anchor => ({ name, item: { ref: `#${numbers[node]}` }, tags: {} }),
  );
  return (lent = false) =>
    writer.file(
      { header: withSchemas(header, merged.schemas), anchors: entries, references: [] },
      ordered,
      lent,
    );
}

/** Splits the merged model over the folder's, with every thing under the name that the merge gave it. */
export async function splitMerged(
  resolver: Resolver,
  merged: Merged,
  folder: string,
  header: Entity[],
  tolerance: number | undefined,
): Promise<SplitResult> {
  const anchors = nodesByName(merged);
  for (const [side] of merged.draft.sides) {
    const { root, resolve: resolveItem } = side.revision.model;
    // The anchors that came with the export, and that lead to the master's own instances and imports.
    for (const { name, item } of root.interface.anchors) {
      const target =
        is(item, 'ref') && !anchors.has(name) && !MADE_UP_ANCHOR.test(name) ? await resolveItem(item) : null;
      const node = is(target, 'ref') ? merged.nodeFor(side.nodeFor(Number(target.ref))) : -1;
      if (node >= 0) anchors.set(name, node);
    }
  }
  const uri = pathToFileURL(join(resolve(folder), 'the merged model')).href;
  const content = memoryContent(Buffer.concat([...mergedFile(merged, withSplitMark(header), anchors)()]));
  return splitAndSettle(resolver.with(uri, content), uri, { output: folder, tolerance, byName: true });
}

export function headerOf({ draft }: Merged): Entity[] {
  return plainHeader(draft.ours.revision.model);
}
