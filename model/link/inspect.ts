import type { Diagnostic } from '../p21/diagnostics.ts';
import { fileName, level, schemas, scripts } from '../p21/header.ts';
import { type Anchor, is, type JsonValue, mapTags, toJson } from '../p21/value.ts';
import type { Resolver } from './resolver.ts';

export interface Inspection {
  uri: string;
  name: string;
  schemas: string[];
  level: string;
  /** Absent, with `types`, when only the interface was read. */
  instances?: number;
  types?: Record<string, number>;
  anchors: { name: string; item: JsonValue; tags: Record<string, JsonValue> }[];
  /** `uri` is as written. The 2013 draft may bind a `value` instead. */
  references: { id: string; uri: string | null; value?: JsonValue }[];
  scripts: { name: string }[];
  diagnostics: Diagnostic[];
}

export function jsonAnchor({ name, item, tags }: Anchor): Inspection['anchors'][number] {
  return { name, item: toJson(item), tags: mapTags(tags, toJson) };
}

export async function inspect(
  resolver: Resolver,
  uri: string,
  { interfaceOnly = false } = {},
): Promise<Inspection> {
  const fragment = await resolver.open(uri);
  const data = interfaceOnly ? undefined : await fragment.data();
  const file = data?.interface ?? fragment.interface;
  return {
    uri: fragment.uri,
    name: fileName(file),
    schemas: schemas(file),
    level: level(file),
    ...(data && { instances: data.instances, types: data.types }),
    anchors: file.anchors.map(jsonAnchor),
    references: file.references.map(({ id, item }) =>
      is(item, 'uri') ? { id, uri: item.uri } : { id, uri: null, value: toJson(item) },
    ),
    scripts: scripts(file).map(({ name }) => ({ name })),
    diagnostics: file.findings.map((finding) => ({ ...finding, uri: fragment.uri })),
  };
}
