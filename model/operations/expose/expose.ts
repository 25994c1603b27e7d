import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import { type Diagnostic, describeFinding, isError } from '../../p21/diagnostics.ts';
import { description, newHeader, schemaPopulation, schemas, withPopulation } from '../../p21/header.ts';
import type { InstanceTable } from '../../p21/indexed-file.ts';
import { type Anchor, type Interface, is } from '../../p21/value.ts';
import { isBuilding } from '../../product/building.ts';
import { CARD_ENTITIES, cardEntities } from '../../product/identity/stored-cards.ts';
import { Names } from '../../product/names.ts';
import { type Intent, settleOffer, textOfOffer } from '../../release/settle.ts';
import { CREDENTIALS, claimsRelease } from '../../release/standing.ts';
import { assemble } from '../../resolve/assemble.ts';
import { stubWarnings } from '../../resolve/cited-files.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { digestState, visitStamp } from '../../resolve/integrity.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { lastSegment, relativeAddress, withoutFragment } from '../../sources/address.ts';
import { outermost } from '../../sources/archive-source.ts';
import { type Inspection, jsonAnchor } from '../inspect.ts';
import { type Offer, offerOf } from './candidates.ts';
import { FINGERPRINT, Fingerprints, labelPrint, printEntities, storedPrints } from './fingerprints.ts';
import { identify } from './identify.ts';

export interface ExposeOptions {
  /** The URL that the interface file will have. If one is there, its anchors and tags are kept. */
  output: string;
  /** Instance names such as `#81`, by anchor name. They override what is found. */
  anchors?: Record<string, string> | undefined;
  /** A tag on a new name makes a `$` anchor. */
  tags?: { anchor: string; tag: string; text: string }[] | undefined;
  /** Keeps nothing of an earlier interface file. */
  fresh?: boolean | undefined;
}

export interface Exposed {
  text: string;
  anchors: Inspection['anchors'];
  /** Anchors of the earlier interface file whose instance was not found again. They are now `$`. */
  lost: string[];
  /** Warnings about parts that cannot be followed, about things whose identity is in doubt, and about a release that is withdrawn or replaced. */
  diagnostics: Diagnostic[];
}

const DESCRIPTION = 'Interface of ';

/** An interface file that gives names to an export's instances and pins its digest. The export stays untouched. */
export async function expose(resolver: Resolver, uri: string, options: ExposeOptions): Promise<Exposed> {
  const source = await resolver.open(uri);
  const address = await linkableAddress(resolver, source, options.output);
  const data = await source.data();
  const firstError = data.fatal ?? data.findings.find(isError);
  if (firstError) throw new Failure('unreadable', `${source.uri}, ${describeFinding(firstError)}`);

  // With one file in the graph, a node is a row of its table.
  const table = await data.table();
  const analysis = analyse((await assemble(resolver, uri, { shallow: true, partial: true })).graph);
  const earlier = options.fresh ? undefined : await earlierInterface(resolver, options.output);
  const { inventory, cards, diagnostics } = identify(
    source.uri,
    analysis,
    isBuilding(schemas(data.interface)),
    earlier,
  );
  const offer = offerOf(inventory);
  const fingerprints = new Fingerprints(analysis, offer);
  const [oldPin, ...otherEntries] = schemaPopulation(earlier ?? { header: [] });
  const unchanged = (await digestState(resolver, address, oldPin?.digest ?? null)) === 'match';
  const { prints: oldPrints, ids: oldIds } = earlierTargets(earlier, oldPin?.uri);

  const nodes = fingerprints.find(oldPrints);
  for (const [name, id] of unchanged ? oldIds : [])
    if (table.rowOf(id) >= 0) nodes.set(name, table.rowOf(id));
  addOffered(nodes, offer, earlier?.anchors ?? [], options.anchors ?? {});
  for (const [name, id] of Object.entries(options.anchors ?? {})) {
    if ((await data.offsetOf(id)) === undefined)
      throw new Failure(
        'no-instance',
        `${source.uri} has no instance ${id} for the anchor ${name}. Correct the number.`,
      );
    nodes.set(name, table.rowOf(id));
  }

  const path = relativeAddress(address, options.output);
  const lost = [...oldIds.keys()].filter((name) => !nodes.has(name));
  const kept = (earlier?.anchors ?? []).map((anchor) =>
    oldIds.has(anchor.name) ? { ...anchor, item: null } : anchor,
  );
  const anchors = tagged(bound(kept, nodes, offer, path, table), options.tags ?? []);
  if (anchors.length === 0) {
    const message = `${source.uri} holds no product, IFC object or workplan itself. Give a plain export, or name instances with --anchor NAME=#N.`;
    throw new Failure('nothing-to-expose', message);
  }

  const stamp = new Date();
  const digest = (await resolver.digest(address, 'sha256')).toString('base64');
  const header = [
    ...withPopulation(
      newHeader({
        name: lastSegment(options.output),
        description: DESCRIPTION + lastSegment(address),
        schemas: schemas(data.interface),
        stamp,
      }),
      [{ uri: path, stamp: visitStamp(source), digest }, ...otherEntries],
    ),
    ...(earlier?.header ?? []).filter(
      ({ type }) => type.startsWith('!') && ![FINGERPRINT, ...CARD_ENTITIES].includes(type),
    ),
    // A lost anchor keeps its fingerprints, in case its instance comes back.
    ...printEntities(new Map([...oldPrints, ...fingerprints.take(nodes)])),
    ...cardEntities(cards),
  ];
  const idle = earlier && oldPin?.digest === digest && isDeepStrictEqual(anchors, earlier.anchors);
  const settled = await settleOffer(
    resolver,
    options.output,
    { header: idle ? earlier.header : header, anchors },
    intentOf(options, earlier, anchors, unchanged),
  );
  return {
    text: textOfOffer(settled),
    anchors: settled.anchors.map(jsonAnchor),
    lost,
    diagnostics: [...(await stubWarnings(resolver, source)), ...diagnostics, ...settled.diagnostics],
  };
}

/** Only a tag that is given in this very call releases. One that is carried over must still hold. */
function intentOf(
  options: ExposeOptions,
  earlier: Interface | undefined,
  anchors: Anchor[],
  isExportUnchanged: boolean,
): Intent {
  const shapeIn = (all: Anchor[] = []): unknown => all.find(({ name }) => name === 'shape')?.item;
  const isAsItWas = isExportUnchanged && isDeepStrictEqual(shapeIn(anchors), shapeIn(earlier?.anchors));
  if (!options.tags?.some(({ anchor, tag }) => anchor === CREDENTIALS && tag === 'status'))
    return isAsItWas ? 'keep' : 'doubt';
  return !isAsItWas && claimsRelease(earlier?.anchors ?? []) ? 'replace' : 'release';
}

/** A model in an archive is linked through the archive's own address. */
async function linkableAddress(resolver: Resolver, source: Fragment, output: string): Promise<string> {
  const address = outermost(source.uri);
  if (address !== source.uri && source !== (await resolver.open(address).catch(() => undefined)))
    throw new Failure(
      'refused',
      `${source.uri} is not the root of its archive, so no file outside can link to it. Unpack it first.`,
    );
  if (address === output)
    throw new Failure(
      'same-file',
      `The output would replace ${address}. Give the interface file another name.`,
    );
  return address;
}

async function earlierInterface(resolver: Resolver, uri: string): Promise<Interface | undefined> {
  const file = await resolver.open(uri).catch((error: unknown) => {
    if (!(error instanceof Failure)) throw error;
  });
  if (!file) return undefined;
  if (!description(file.interface)[0]?.startsWith(DESCRIPTION)) {
    if ((await file.data()).instances === 0) return undefined;
    throw new Failure(
      'not-an-interface',
      `${uri} is a model, and would be lost. Give the interface file another name, or use --fresh.`,
    );
  }
  const damage = file.interface.findings.find(isError);
  if (damage)
    throw new Failure('unreadable', `${uri}, ${describeFinding(damage)} Or start anew with --fresh.`);
  return file.interface;
}

/** Of the anchors that named the export's instances: their numbers then, and their fingerprints. */
function earlierTargets(
  earlier: Interface | undefined,
  path: string | undefined,
): { ids: Map<string, string>; prints: Map<string, string[]> } {
  const stored = storedPrints(earlier?.header ?? []);
  const [ids, prints] = [new Map<string, string>(), new Map<string, string[]>()];
  for (const { name, item } of earlier?.anchors ?? []) {
    if (is(item, 'uri') && withoutFragment(item.uri) === path) ids.set(name, item.uri.slice(path.length));
    if (ids.has(name) || item === null) prints.set(name, stored.get(name) ?? [labelPrint(name)]);
  }
  return { ids, prints };
}

/** What has an anchor already keeps that name alone, and no name is used again for something else. */
function addOffered(
  nodes: Map<string, number>,
  { roles, candidates }: Offer,
  earlier: Anchor[],
  chosen: object,
): void {
  const taken = new Set(earlier.map(({ name }) => name));
  const covered = new Set([...nodes].filter(([name]) => !roles.has(name)).map(([, node]) => node));
  for (const [role, node] of roles) if (!taken.has(role)) nodes.set(role, node);
  const names = new Names([...taken, ...Object.keys(chosen), 'executable', 'shape', 'credentials']);
  for (const { name, node } of candidates)
    if (!covered.has(node) && !Object.hasOwn(chosen, name)) nodes.set(names.claim(name), node);
}

function bound(
  kept: Anchor[],
  nodes: Map<string, number>,
  offer: Offer,
  path: string,
  table: InstanceTable,
): Map<string, Anchor> {
  const anchors = new Map(kept.map((anchor) => [anchor.name, anchor]));
  for (const [name, node] of nodes) {
    const geometry = offer.geometry.get(node);
    const tags = { ...anchors.get(name)?.tags, ...(geometry && { geometry }) };
    anchors.set(name, { name, item: { uri: path + table.idOf(node) }, tags });
  }
  return anchors;
}

function tagged(anchors: Map<string, Anchor>, tags: NonNullable<ExposeOptions['tags']>): Anchor[] {
  for (const { anchor: name, tag, text } of tags) {
    const { item = null, tags: others } = anchors.get(name) ?? {};
    anchors.set(name, { name, item, tags: { ...others, [tag]: text } });
  }
  return [...anchors.values()];
}
