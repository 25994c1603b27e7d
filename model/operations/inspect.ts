import { Failure } from '../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../p21/diagnostics.ts';
import { entriesOf } from '../p21/file-interface.ts';
import { fileName, level, schemas } from '../p21/header.ts';
import { type ScriptEntry, scriptEntries } from '../p21/script-header.ts';
import { type Anchor, is, type JsonValue, mapTags, toJson } from '../p21/value.ts';
import { stubWarnings } from '../resolve/cited-files.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { declaredFunctions, type InterfaceFunction } from '../script/functions.ts';
import { loadScripts } from '../script/load.ts';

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
  /** One that is embedded has its `source`, and one that is referenced its `address` and `digest`. */
  scripts: ScriptEntry[];
  functions: InterfaceFunction[];
  diagnostics: Diagnostic[];
}

export function jsonAnchor({ name, item, tags }: Anchor): Inspection['anchors'][number] {
  return { name, item: toJson(item), tags: mapTags(tags, toJson) };
}

/** An inspection whose anchors and references are made one by one, as they are gone through. */
export type LazyInspection = Omit<Inspection, Listed> & {
  [Name in Listed]: IteratorObject<Inspection[Name][number]>;
};
type Listed = 'anchors' | 'references';

export async function inspect(...call: Parameters<typeof inspectLazily>): Promise<Inspection> {
  const found = await inspectLazily(...call);
  return { ...found, anchors: [...found.anchors], references: [...found.references] };
}

export async function inspectLazily(
  resolver: Resolver,
  uri: string,
  { interfaceOnly = false, listFunctions = true } = {},
): Promise<LazyInspection> {
  const fragment = await resolver.open(uri);
  const data = interfaceOnly ? undefined : await fragment.data();
  const file = data?.interface ?? fragment.interface;
  const { anchors, references } = entriesOf(file);
  const diagnostics = file.findings.map((finding) => ({ ...finding, uri: fragment.uri }));
  if (data) diagnostics.push(...(await stubWarnings(resolver, fragment)));
  let functions: InterfaceFunction[] = [];
  try {
    if (listFunctions) functions = await declaredFunctions(await loadScripts(resolver, fragment));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    diagnostics.push(wholeFileWarning(fragment.uri, error.code, error.message));
  }
  return {
    uri: fragment.uri,
    name: fileName(file),
    schemas: schemas(file),
    level: level(file),
    ...(data && { instances: data.instances, types: data.types }),
    anchors: anchors.from(0).map(({ entry }) => jsonAnchor(entry)),
    references: references
      .from(0)
      .map(({ entry: { id, item } }) =>
        is(item, 'uri') ? { id, uri: item.uri } : { id, uri: null, value: toJson(item) },
      ),
    scripts: scriptEntries(file.header),
    functions,
    diagnostics,
  };
}
