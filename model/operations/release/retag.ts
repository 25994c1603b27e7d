import type { Content } from '../../content/content.ts';
import { spool } from '../../content/spool.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { editInterface } from '../../p21/edit.ts';
import type { Anchor } from '../../p21/value.ts';
import { settleRelease } from '../../release/settle.ts';
import { claimsRelease } from '../../release/standing.ts';
import { requireEditable, unsignedText } from '../../resolve/editable.ts';
import type { Resolver } from '../../resolve/resolver.ts';

export interface TagChanges {
  /** It is made if need be. */
  anchor: string;
  /** Null removes a tag. */
  tags: Record<string, string | null>;
  /** Releases the present geometry even if the file says already that it is released. */
  anew?: boolean;
}

export interface Retagged {
  uri: string;
  content: Content;
  anchors: Anchor[];
  diagnostics: Diagnostic[];
}

/** Changes an anchor's tags in place. Turning the status to `released` releases the geometry as it is now. */
export async function retag(resolver: Resolver, uri: string, changes: TagChanges): Promise<Retagged> {
  const file = await requireEditable(resolver, uri);
  const text = await unsignedText(file, false);
  const anchors = withTags(file.interface.anchors, changes);
  const content = await spool(editInterface(text, file.interface, { anchors }));
  const intent = changes.anew || !claimsRelease(file.interface.anchors) ? 'release' : 'keep';
  const { diagnostics, ...settled } = await settleRelease(resolver.with(file.uri, content), file.uri, intent);
  return {
    uri: file.uri,
    content: await spool(editInterface(text, file.interface, settled)),
    anchors: settled.anchors,
    diagnostics,
  };
}

export function withTags(anchors: Anchor[], { anchor: name, tags: changes }: TagChanges): Anchor[] {
  const old = anchors.find((each) => each.name === name);
  const tags = Object.entries({ ...old?.tags, ...changes }).filter(([tag]) => changes[tag] !== null);
  const anchor = { name, item: old?.item ?? null, tags: Object.fromEntries(tags) };
  return old ? anchors.map((each) => (each === old ? anchor : each)) : [...anchors, anchor];
}
