/**
 * Links between whole files as CAD systems write them, after the CAx-IF's recommended practice: a stub
 * product, and a DOCUMENT_FILE that names the file with the real one. Vendors word their roles
 * differently, so no role is looked at.
 */
import type { ExchangeFile } from '../p21/read.ts';
import { is, leavesOf, partsOf, type Value } from '../p21/value.ts';

export interface ExternalReference {
  /** The DOCUMENT_FILE. */
  document: string;
  /** The product definitions that it stands behind. */
  stubs: string[];
  /** Addresses at which to look for the file, the likeliest first. */
  addresses: string[];
}

/** Documents of other kinds, such as drawings and native models, are no part of a population. */
const MODEL_NAME = /\.(stp|step|p21|stpz)$/i;

export async function externalReferences(file: ExchangeFile): Promise<ExternalReference[]> {
  const documents = await recordsOf(file, 'DOCUMENT_FILE');
  if (documents.size === 0) return [];
  const definitions = new Set([
    ...(await file.idsOfType('PRODUCT_DEFINITION')),
    ...(await file.idsOfType('PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS')),
  ]);
  const stubs = new Map([...documents.keys()].map((id) => [id, [] as string[]]));
  for (const [document, , items] of (await recordsOf(file, 'APPLIED_DOCUMENT_REFERENCE')).values())
    stubs.get(idsIn(document)[0] ?? '')?.push(...idsIn(items).filter((id) => definitions.has(id)));
  for (const [id, parameters] of await recordsOf(file, 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS'))
    for (const document of idsIn(parameters.at(-1))) stubs.get(document)?.push(id);

  const names = new Map([...documents.keys()].map((id) => [id, [] as string[]]));
  const sources = await recordsOf(file, 'EXTERNAL_SOURCE');
  for (const [assigned, , source, items] of (
    await recordsOf(file, 'APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT')
  ).values()) {
    const [name, place] = [textIn(assigned), textIn(sources.get(idsIn(source)[0] ?? '')?.[0])];
    const inFolder =
      name && place && !MODEL_NAME.test(place) ? [`${place.replace(/[\\/]$/, '')}/${name}`] : [];
    for (const document of idsIn(items)) names.get(document)?.push(name, place, ...inFolder);
  }
  return [...documents].flatMap(([document, [id]]) => {
    const models = [...(names.get(document) ?? []), textIn(id)].filter((name) => MODEL_NAME.test(name));
    const addresses = [...new Set(models.flatMap(addressesOf))];
    const behind = stubs.get(document) ?? [];
    return addresses.length > 0 && behind.length > 0 ? [{ document, stubs: behind, addresses }] : [];
  });
}

/** A name is a path on the exporter's machine, where capitals may not have mattered, unless it is a URL. */
function addressesOf(name: string): string[] {
  if (/^https?:\/\//i.test(name)) return [name];
  const steps = name
    .toWellFormed()
    .split(/[\\/]+/)
    .map(encodeURIComponent);
  const last = steps.at(-1) as string;
  const absolute = /^([a-z]:|[\\/]|file:)/i.test(name);
  const otherCases = [
    last.toLowerCase(),
    last.replace(/\w+$/, (ending) => ending.toLowerCase()),
    last.toUpperCase(),
  ];
  return [...(absolute ? [] : [steps.join('/')]), last, ...otherCases];
}

async function recordsOf(file: ExchangeFile, type: string): Promise<Map<string, Value[]>> {
  const records = new Map<string, Value[]>();
  for (const id of await file.idsOfType(type)) {
    const instance = await file.instance(id);
    const part = instance && partsOf(instance).find((each) => each.type === type);
    if (part) records.set(id, part.parameters);
  }
  return records;
}

function idsIn(value: Value = null): string[] {
  return [...leavesOf(value)].flatMap((leaf) => (is(leaf, 'ref') ? [leaf.ref] : []));
}

function textIn(value: Value = null): string {
  const [leaf] = leavesOf(value);
  return typeof leaf === 'string' ? leaf.trim() : '';
}
