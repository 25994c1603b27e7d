/**
 * Links between whole files as CAD systems write them, after the CAx-IF's recommended practice: a stub
 * product, and a document that names the file with the real one. Vendors word their roles differently, so
 * no role is looked at.
 */
import type { ExchangeFile } from '../p21/read.ts';
import { percentDecoded } from '../p21/tokens.ts';
import type { Instance } from '../p21/value.ts';
import { encodedPath } from '../sources/address.ts';
import {
  idAt,
  idsAt,
  instancesOf,
  type OutlinedProduct,
  outlineOf,
  pairsIn,
  representedProperties,
  textAt,
} from './outline.ts';

export interface CitedFile {
  /** The instance name of the document. */
  document: string;
  /** The path on the exporter's machine, or a URL. */
  name: string;
  /** Addresses at which to look for the file, the likeliest first. */
  addresses: string[];
  /** What its name says that it is. Only its content can tell for sure. */
  format: 'step' | 'cad' | 'unknown';
  /** Its name, or the way it is tied to the product, says that it holds the product's shape. */
  isShape: boolean;
}

/** A product with the files that it cites, the likeliest to hold its shape first. An empty product is a stub. */
export interface Citation {
  product: OutlinedProduct;
  files: CitedFile[];
}

const STEP_NAME = /\.(stp|step|p21|stpz|stpnc)(\.(z|gz|zip))?$/i;
/** Creo adds a version number to the ending. */
const CAD_NAME =
  /\.(cat(part|product|shape)|cgr|model|3dxml|sld(prt|asm)|ipt|iam|prt|asm|par|psm|f3d|fcstd|3dm|jt|x_[tb]|xmt_\w+|sa[tb]|ig[e]?s|stl|obj|3mf|wrl|gl(b|tf)|brep|stpxz?|ifc)(\.\d+)?$/i;
const FORMATS = ['step', 'cad', 'unknown'] as const;
const WEB_ADDRESS = /^https?:\/\//i;
const ABSOLUTE_PATH = /^([a-z]:|[\\/]|file:)/i;
/** No more of a path than this many folders is looked for. */
const DEEPEST = 12;

const WITH_DOCUMENTS = 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS';
const ASSIGNMENT = 'APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT';

export async function citationsIn(file: ExchangeFile): Promise<Citation[]> {
  const documents = await instancesOf(file, 'DOCUMENT_FILE');
  const holders = await instancesOf(file, WITH_DOCUMENTS);
  if (file.fatal || documents.size + holders.size === 0) return [];
  const cited = await citedDocuments(file, holders);
  const shapeDocuments = await documentsOfRepresentations(file, documents);
  const assigned = await assignedPaths(file);
  const citations: Citation[] = [];
  for (const product of await outlineOf(file)) {
    const ofShape = product.representations.flatMap((each) => shapeDocuments.get(each) ?? []);
    const files: CitedFile[] = [];
    for (const id of new Set([...(cited.get(product.definition) ?? []), ...ofShape])) {
      const document = documents.get(id) ?? (await file.instance(id));
      const paths = [
        ...(assigned.get(id) ?? []),
        textAt(document, 'DOCUMENT.id'),
        textAt(document, 'DOCUMENT.name'),
      ];
      const found = citedFile(id, paths.filter(Boolean), ofShape.includes(id));
      // The first edition of AP203 has only plain documents, of which most are specifications and no files.
      if (found && (documents.has(id) || found.isShape)) files.push(found);
    }
    files.sort((a, b) => FORMATS.indexOf(a.format) - FORMATS.indexOf(b.format));
    if (files.length > 0) citations.push({ product, files });
  }
  return citations;
}

/** By product definition, the documents that are attached to it. */
async function citedDocuments(
  file: ExchangeFile,
  holders: Map<string, Instance>,
): Promise<Map<string, string[]>> {
  const cited = new Map<string, string[]>();
  // A managed document is a product of its own, whose definition has the files.
  const filesOfVersion = new Map<string, string[]>();
  for (const [id, holder] of holders) {
    const documents = idsAt(holder, `${WITH_DOCUMENTS}.documentation_ids`);
    add(cited, id, documents);
    for (const version of [id, idAt(holder, 'PRODUCT_DEFINITION.formation')])
      add(filesOfVersion, version, documents);
  }
  const versions = new Map(
    await pairsIn(
      file,
      'DOCUMENT_PRODUCT_EQUIVALENCE',
      'DOCUMENT_PRODUCT_ASSOCIATION.relating_document',
      'DOCUMENT_PRODUCT_ASSOCIATION.related_product',
    ),
  );
  for (const [document, item] of await pairsIn(
    file,
    'APPLIED_DOCUMENT_REFERENCE',
    'DOCUMENT_REFERENCE.assigned_document',
    'APPLIED_DOCUMENT_REFERENCE.items',
  ))
    add(cited, item, filesOfVersion.get(versions.get(document) ?? '') ?? [document]);
  return cited;
}

/** By representation, the documents that have it as a property, and so say that they define it. */
async function documentsOfRepresentations(
  file: ExchangeFile,
  documents: Map<string, Instance>,
): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>();
  for (const [property, representation] of await representedProperties(file, 'PROPERTY')) {
    const subject = idAt(await file.instance(property), 'PROPERTY_DEFINITION.definition');
    if (documents.has(subject)) add(found, representation, [subject]);
  }
  return found;
}

/** By document, its paths, the fullest first. Exporters give as the source a folder, the file itself, or nothing. */
async function assignedPaths(file: ExchangeFile): Promise<Map<string, string[]>> {
  const paths = new Map<string, string[]>();
  for (const assignment of (await instancesOf(file, ASSIGNMENT)).values()) {
    const name = textAt(assignment, `${ASSIGNMENT}.assigned_id`);
    const source = textAt(
      await file.instance(idAt(assignment, `${ASSIGNMENT}.source`)),
      'EXTERNAL_SOURCE.source_id',
    );
    const isInFolder = source && name && !ABSOLUTE_PATH.test(name) && !WEB_ADDRESS.test(name);
    const inFolder = isInFolder ? `${source.replace(/[\\/]$/, '')}/${name}` : '';
    for (const document of idsAt(assignment, `${ASSIGNMENT}.items`))
      add(paths, document, [formatOf(source) === 'unknown' ? inFolder : source, name]);
  }
  return paths;
}

function add(lists: Map<string, string[]>, key: string, members: string[]): void {
  if (!lists.get(key)?.push(...members)) lists.set(key, [...members]);
}

function formatOf(path: string): CitedFile['format'] {
  if (STEP_NAME.test(path)) return 'step';
  return CAD_NAME.test(path) ? 'cad' : 'unknown';
}

function citedFile(document: string, paths: string[], definesShape: boolean): CitedFile | undefined {
  const format = FORMATS.find((each) => paths.some((path) => formatOf(path) === each));
  if (!format) return undefined;
  const fitting = paths.filter((path) => formatOf(path) === format);
  const { remote = [], local = [] } = Object.groupBy(fitting, (path) =>
    WEB_ADDRESS.test(path) ? 'remote' : 'local',
  );
  const isShape = definesShape || format !== 'unknown';
  // Another host is not asked for what may be a data sheet.
  const addresses = [...new Set([...local.flatMap(tailsOf), ...(isShape ? remote : [])])];
  return { document, name: fitting[0] as string, addresses, format, isShape };
}

/** The path's ends as relative addresses, from the longest down to the file's name alone. */
function tailsOf(path: string): string[] {
  const steps = (/^file:/i.test(path) ? percentDecoded(path.slice('file:'.length)) : path)
    .split(/[\\/]+/)
    .filter((step) => !/^(\.?|[a-z]:)$/i.test(step))
    .slice(-DEEPEST - 1);
  // Only the path as it is written may lead upwards.
  const starts = [...steps.keys()].filter(
    (at) => (at === 0 && !ABSOLUTE_PATH.test(path)) || at > steps.lastIndexOf('..'),
  );
  return starts.map((at) => encodedPath(steps.slice(at).join('/')));
}
