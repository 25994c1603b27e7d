import { declaredName } from '../express/library.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import { schemas } from '../p21/header.ts';
import type { Member } from './survey.ts';

/**
 * Each protocol takes in the shapes and assemblies of those before it. Exporters spell their names in several
 * ways. What is not listed clashes with every other schema.
 */
const PROTOCOLS = [
  /^(CONFIG(URATION)?_CONTROL(LED)?_DESIGN|AP203$)/,
  /^(CONFIGURATION_CONTROL_3D_DESIGN|AP203)/,
  /^(AUTOMOTIVE_DESIGN|AP214)/,
  /^(MANAGED_MODEL_BASED_3D_ENGINEERING|AP242)/,
  /^(INTEGRATED_CNC_SCHEMA|MODEL_BASED_INTEGRATED_MANUFACTURING|AP238)/,
];

/** Conformance classes and corrections that change no entity's attributes. Those of IFC4X3 do, so they count. */
const SUFFIX = /(?<=^AUTOMOTIVE_DESIGN)_CC\d+$|(?<=^IFC2X3|^IFC4)(_(ADD\d|TC\d|FINAL))+$/;

/** In capitals, without its object identifier or a suffix that makes no other schema of it. */
export function schemaName(written: string): string {
  return declaredName(written).replace(SUFFIX, '');
}

function rankOf(names: string[]): number {
  return Math.max(0, ...names.map((name) => PROTOCOLS.findIndex((pattern) => pattern.test(name)) + 1));
}

/** The schemas that one file with all these members' instances would declare. */
export function commonSchemas(members: Member[]): { schemas: string[]; clashes: Diagnostic[] } {
  const declared = members.map(({ fragment, data }) => {
    const written = schemas(fragment.interface);
    const names = written.map(schemaName).filter(Boolean);
    return { uri: fragment.uri, written, names, rank: rankOf(names), empty: !data?.instances };
  });
  const withData = declared.filter(({ empty, names }) => !empty && names.length > 0);
  const [first] = withData;
  if (!first) return { schemas: declared[0]?.written ?? [], clashes: [] };
  const widest = withData.reduce(
    (best, each) => (best.rank > 0 && each.rank > best.rank ? each : best),
    first,
  );
  const clashing = withData.filter(
    ({ names, rank }) =>
      !names.some((name) => widest.names.includes(name)) && !(rank > 0 && rank <= widest.rank),
  );
  const alike = withData.filter(({ names }) => names.some((name) => widest.names.includes(name)));
  const byName = new Map<string, string>();
  for (const { written } of [...alike, ...clashing])
    for (const schema of written) byName.set(schemaName(schema), byName.get(schemaName(schema)) ?? schema);
  return {
    schemas: [...byName.values()],
    clashes: clashing.map(({ uri, names }) =>
      wholeFileError(
        uri,
        'schema-clash',
        `Its schema, ${names.join(' and ')}, cannot share a file with ${widest.names.join(' and ')} of ${widest.uri}. Export both in one schema.`,
      ),
    ),
  };
}
