/**
 * Links between whole files as CAD systems write them, after the CAx-IF's recommended practice: a stub
 * product, and a DOCUMENT_FILE that names the file with the real one. Vendors word their roles
 * differently, so no role is looked at.
 */

import { valueAt } from '../graph/records.ts';
import type { ExchangeFile } from '../p21/read.ts';
import { type Instance, is, leavesOf, type Value } from '../p21/value.ts';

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
const WITH_DOCUMENTS = 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS';
const ASSIGNMENT = 'APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT';

export async function externalReferences(file: ExchangeFile): Promise<ExternalReference[]> {
  const documents = await instancesOf(file, 'DOCUMENT_FILE');
  if (documents.size === 0) return [];
  const definitions = new Set([
    ...(await file.idsOfType('PRODUCT_DEFINITION')),
    ...(await file.idsOfType(WITH_DOCUMENTS)),
  ]);
  const stubs = new Map([...documents.keys()].map((id) => [id, [] as string[]]));
  for (const reference of (await instancesOf(file, 'APPLIED_DOCUMENT_REFERENCE')).values()) {
    const [document = ''] = idsIn(valueAt(reference, 'DOCUMENT_REFERENCE.assigned_document'));
    const items = idsIn(valueAt(reference, 'APPLIED_DOCUMENT_REFERENCE.items'));
    stubs.get(document)?.push(...items.filter((id) => definitions.has(id)));
  }
  for (const [id, definition] of await instancesOf(file, WITH_DOCUMENTS))
    for (const document of idsIn(valueAt(definition, `${WITH_DOCUMENTS}.documentation_ids`)))
      stubs.get(document)?.push(id);

  const names = new Map([...documents.keys()].map((id) => [id, [] as string[]]));
  const sources = await instancesOf(file, 'EXTERNAL_SOURCE');
  for (const assignment of (await instancesOf(file, ASSIGNMENT)).values()) {
    const name = textIn(valueAt(assignment, `${ASSIGNMENT}.assigned_id`));
    const source = sources.get(idsIn(valueAt(assignment, `${ASSIGNMENT}.source`))[0] ?? '');
    const place = textIn(source && valueAt(source, 'EXTERNAL_SOURCE.source_id'));
    const inFolder =
      name && place && !MODEL_NAME.test(place) ? [`${place.replace(/[\\/]$/, '')}/${name}`] : [];
    for (const document of idsIn(valueAt(assignment, `${ASSIGNMENT}.items`)))
      names.get(document)?.push(name, place, ...inFolder);
  }
  return [...documents].flatMap(([document, instance]) => {
    const id = valueAt(instance, 'DOCUMENT.id');
    const fileNames = [...(names.get(document) ?? []), textIn(id)].filter((name) => MODEL_NAME.test(name));
    const addresses = [...new Set(fileNames.flatMap(addressesOf))];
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

async function instancesOf(file: ExchangeFile, type: string): Promise<Map<string, Instance>> {
  const instances = new Map<string, Instance>();
  for (const id of await file.idsOfType(type)) {
    const instance = await file.instance(id);
    if (instance) instances.set(id, instance);
  }
  return instances;
}

function idsIn(value: Value = null): string[] {
  return [...leavesOf(value)].flatMap((leaf) => (is(leaf, 'ref') ? [leaf.ref] : []));
}

function textIn(value: Value = null): string {
  const [leaf] = leavesOf(value);
  return typeof leaf === 'string' ? leaf.trim() : '';
}
