import { collect } from '../model/content/content.ts';
import { lastSegment, withoutFragment } from '../model/link/address.ts';
import { outermost } from '../model/link/archive-source.ts';
import { folderSource } from '../model/link/folder-source.ts';
import { rebase } from '../model/link/rebase.ts';
import { Resolver } from '../model/link/resolver.ts';
import { editInterface } from '../model/p21/edit.ts';
import { withFileName } from '../model/p21/header.ts';
import { is, mapEntry, type Value } from '../model/p21/value.ts';
import type { Sandbox } from './pool.ts';
import { callModel } from './run.ts';

const STOCK_LINKER = new URL('./interfaces/linker.stp', import.meta.url).href;

export interface LinkRequest {
  workplan: string;
  workpiece: string;
  role: string;
  /** The URL that the link file will have. */
  output: string;
  /** Which targets may be written as relative addresses. By default, all that can be. */
  relative?: ((target: string) => boolean) | undefined;
}

/** Runs the stock linker. A linker accepts by returning its model, and refuses by logging why and returning null. */
export async function link(
  sandbox: Sandbox,
  resolver: Resolver,
  request: LinkRequest,
): Promise<{ linked: true; bytes: Buffer } | { linked: false; reason: string }> {
  const linker = await new Resolver({ source: folderSource() }).open(STOCK_LINKER);
  const outcome = await callModel(sandbox, resolver, linker, 'link', [
    { model: request.workplan },
    { model: request.workpiece },
    request.role,
  ]);
  if ('error' in outcome) return { linked: false, reason: outcome.error };
  if (!outcome.returnedItself)
    return { linked: false, reason: outcome.logs.at(-1) ?? 'The linker gave no reason.' };

  // An archive's root is visible from outside only under the archive's own address.
  const given = new Map<string, string>();
  for (const uri of [request.workplan, request.workpiece]) {
    const opened = await resolver.open(uri);
    if (outermost(opened.uri) !== opened.uri) given.set(opened.uri, withoutFragment(uri));
  }
  const asGiven = (leaf: Value): Value =>
    is(leaf, 'uri') ? { uri: leaf.uri.replace(/^[^#]+/, (file) => given.get(file) ?? file) } : leaf;
  const anchors = outcome.after.anchors.map((anchor) => mapEntry(anchor, asGiven));
  const moved = rebase({ ...outcome.after, anchors }, linker.uri, request.output, request.relative);
  const header = withFileName(moved.header, lastSegment(request.output), new Date());
  return {
    linked: true,
    bytes: await collect(editInterface(linker.text, linker.interface, { ...moved, header })),
  };
}
