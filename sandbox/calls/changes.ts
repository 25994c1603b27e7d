/** Takes a script's changes to its own model: all of them, or, if one is not allowed, none. */
import { isDeepStrictEqual } from 'node:util';
import { Failure } from '../../model/failure.ts';
import type { Limits } from '../../model/limits.ts';
import { editInterface } from '../../model/p21/edit.ts';
import {
  fileName,
  type PopulationEntry,
  schemaPopulation,
  withFileName,
  withPopulation,
} from '../../model/p21/header.ts';
import { toPublishedForm } from '../../model/p21/publish.ts';
import { readStructure } from '../../model/p21/read.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import {
  type Anchor,
  type Instance,
  type Interface,
  is,
  leavesOf,
  partsOf,
  type Reference,
  type Value,
} from '../../model/p21/value.ts';
import { writeFile } from '../../model/p21/write.ts';
import { unsignedText } from '../../model/resolve/editable.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { readAdditions } from './additions.ts';
import { fromWire, listIn, textIn } from './wire.ts';

function refuse(message: string): never {
  throw new Failure('invalid-change', message);
}

/** `reported` is what the guest sent as its `WireModel`. A script can make that anything. */
export async function changedInterface(
  own: Fragment,
  reported: unknown,
  nesting: number,
): Promise<Interface & { added: Instance[] }> {
  const [model] = listIn([reported]) as [Record<string, unknown>];
  const before = own.interface;
  const anchors = listIn(model.anchors).map(
    ({ name, item, tags }): Anchor => ({
      name: textIn(name),
      item: fromWire(item, nesting),
      tags: Object.fromEntries(listIn(tags).map((tag) => [textIn(tag[0]), fromWire(tag[1], nesting)])),
    }),
  );
  const items = new Map(listIn(model.references).map(({ name, item }) => [name, fromWire(item, nesting)]));
  const references = before.references.map((reference): Reference => {
    const item = items.get(reference.id.slice(1)) ?? null;
    if (reference.item !== null && !isDeepStrictEqual(item, reference.item))
      refuse(`The reference ${reference.id} is not open, so a script cannot change it.`);
    return { ...reference, item };
  });
  const population = listIn(model.population).map(
    ({ uri, stamp, digest }): PopulationEntry => ({
      uri: textIn(uri),
      stamp: stamp === null ? null : textIn(stamp),
      digest: digest === null ? null : textIn(digest),
    }),
  );
  let { header } = before;
  if (!isDeepStrictEqual(population, schemaPopulation(before))) header = withPopulation(header, population);
  if (textIn(model.name) !== fileName(before)) header = withFileName(header, textIn(model.name));

  const additions = await readAdditions(own, model.added, nesting);
  const changed = [
    ...anchors.filter((anchor) => !isDeepStrictEqual(anchor, own.anchor(anchor.name))),
    ...references.filter(({ id }) => own.reference(id)?.item === null),
  ];
  await requireInstances(
    own,
    [
      changed.map(({ item, tags }) => [item, Object.values(tags)]),
      additions.instances.flatMap(partsOf).map(({ parameters }) => parameters),
    ],
    new Set([...additions.instances, ...additions.references].map(({ id }) => id)),
  );
  requireSlotsFit(own, anchors);
  return {
    header,
    anchors,
    references: [...references, ...additions.references],
    added: additions.instances,
  };
}

async function requireInstances(own: Fragment, values: Value[], added: Set<string>): Promise<void> {
  for (const leaf of leavesOf(values)) {
    if (
      is(leaf, 'ref') &&
      !added.has(leaf.ref) &&
      !own.reference(leaf.ref) &&
      (await (await own.data()).offsetOf(leaf.ref)) === undefined
    )
      refuse(
        `The script names ${leaf.ref}, which its file does not have. Give an instance of the file, or a P21.URI.`,
      );
  }
}

/** The data uses an anchor through a reference such as `#1=<#slot>`, which says what kind it must be. */
function requireSlotsFit(own: Fragment, anchors: Anchor[]): void {
  const items = new Map(anchors.map(({ name, item }) => [name, item]));
  for (const { id, item: address } of own.interface.references) {
    const name =
      is(address, 'uri') && address.uri.startsWith('#') ? percentDecoded(address.uri.slice(1)) : '';
    const item = items.get(name);
    if (!own.anchor(name) || isDeepStrictEqual(item, own.anchor(name)?.item)) continue;
    if (item === undefined) refuse(`The script removed <${name}>, which ${id} uses. Set it to null instead.`);
    if (item === null || is(item, 'uri') || !/^.\d+$/.test(id)) continue;
    const named = is(item, 'ref') ? item.ref : is(item, 'constant') ? item.constant : '@';
    if (named[0] !== id[0])
      refuse(
        `${id} takes ${id[0] === '#' ? 'an instance' : 'a value'} from <${name}>, and the script put something else there.`,
      );
  }
}

/**
 * Gives the file with a new interface. A file that gains instances is written anew, and so is one in the draft's
 * dialect, whose open references have no published spelling. Any other file is edited in place.
 */
export async function writeChanged(
  own: Fragment,
  after: Interface,
  added: Instance[],
  limits: Limits,
): Promise<AsyncIterable<Buffer> | Iterable<Buffer>> {
  const { header, anchors, references, findings } = own.interface;
  if (added.length > 0 || findings.some(({ code }) => code === 'draft-dialect')) {
    const structure = await readStructure(own.text, { encoding: own.encoding, limits });
    const { parameters = [], instances = [] } = structure.data.at(-1) ?? {};
    const last = { parameters, instances: [...instances, ...added] };
    const data = added.length > 0 ? [...structure.data.slice(0, -1), last] : structure.data;
    return [Buffer.from(writeFile(toPublishedForm({ ...structure, ...after, data })))];
  }
  const unchanged = isDeepStrictEqual(after, { header, anchors, references });
  return editInterface(unchanged ? own.text : await unsignedText(own, true), own.interface, after);
}
