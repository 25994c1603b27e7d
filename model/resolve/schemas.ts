import { declaredName } from '../express/library.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import { schemas } from '../p21/header.ts';
import type { Member } from './survey.ts';

/**
 * Protocols that were made to take in the shapes and assemblies of those ranked below them: AP238 those
 * of AP242, and both those of AP203 and AP214. Equal ranks clash, as does all that is not listed.
 */
const RANKS: [name: RegExp, rank: number][] = [
  [/^(INTEGRATED_CNC_SCHEMA|MODEL_BASED_INTEGRATED_MANUFACTURING_SCHEMA)$/, 3],
  [/^AP242_MANAGED_MODEL_BASED_3D_ENGINEERING/, 2],
  [
    /^(AUTOMOTIVE_DESIGN|CONFIG_CONTROL_DESIGN|CONFIGURATION_CONTROL_3D_DESIGN|AP203_CONFIGURATION_CONTROLLED_3D_DESIGN)/,
    1,
  ],
];

/** In capitals, without its object identifier or a conformance class. */
export function schemaName(written: string): string {
  return declaredName(written).replace(/^(AUTOMOTIVE_DESIGN)_CC\d+$/, '$1');
}

function rankOf(names: string[]): number {
  return Math.max(0, ...names.map((name) => RANKS.find(([pattern]) => pattern.test(name))?.[1] ?? 0));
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
      !names.some((name) => widest.names.includes(name)) && !(rank > 0 && rank < widest.rank),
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
