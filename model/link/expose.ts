import { Failure } from '../failure.ts';
import { describeFinding, isError } from '../p21/diagnostics.ts';
import { newHeader, schemas, withPopulation } from '../p21/header.ts';
import type { ExchangeFile } from '../p21/read.ts';
import { type Anchor, mapTags, partsOf, toJson } from '../p21/value.ts';
import { writeFile } from '../p21/write.ts';
import { geometryOfShape, rootShape } from '../product/shape.ts';
import { mainWorkplan } from '../product/workplan.ts';
import { lastSegment, relativeAddress } from './address.ts';
import { outermost } from './archive-source.ts';
import type { Inspection } from './inspect.ts';
import type { Resolver } from './resolver.ts';

export interface ExposeOptions {
  /** The URL that the interface file will have. */
  output: string;
  /** Instance names such as `#81`, by anchor name. They override what is found. */
  anchors?: Record<string, string> | undefined;
  /** A tag on a new name makes a `$` anchor. */
  tags?: { anchor: string; tag: string; text: string }[] | undefined;
}

/** An interface file that gives names to an export's instances and pins its digest. The export stays untouched. */
export async function expose(
  resolver: Resolver,
  uri: string,
  options: ExposeOptions,
): Promise<{ text: string; anchors: Inspection['anchors'] }> {
  const source = await resolver.open(uri);
  // A model in an archive is linked through the archive's own address.
  const address = outermost(source.uri);
  if (address !== source.uri && source !== (await resolver.open(address).catch(() => undefined))) {
    throw new Failure(
      'refused',
      `${source.uri} is not the root of its archive, so no file outside can link to it. Unpack it first.`,
    );
  }
  if (address === options.output)
    throw new Failure(
      'same-file',
      `The output would replace ${address}. Give the interface file another name.`,
    );
  const data = await source.data();
  const firstError = data.fatal ?? data.findings.find(isError);
  if (firstError) throw new Failure('unreadable', `${source.uri}, ${describeFinding(firstError)}`);

  const path = relativeAddress(address, options.output);
  const anchors = new Map<string, Anchor>();
  for (const [name, id] of Object.entries({ ...(await foundAnchors(data)), ...options.anchors })) {
    const instance = await data.instance(id);
    if (!instance)
      throw new Failure(
        'no-instance',
        `${source.uri} has no instance ${id} for the anchor ${name}. Correct the number.`,
      );
    const isShape = partsOf(instance).some(({ type }) => type === 'PRODUCT_DEFINITION_SHAPE');
    const geometry = isShape ? await geometryOfShape(data, instance.id) : undefined;
    anchors.set(name, { name, item: { uri: path + instance.id }, tags: geometry ? { geometry } : {} });
  }
  for (const { anchor: name, tag, text } of options.tags ?? []) {
    const { item = null, tags } = anchors.get(name) ?? {};
    anchors.set(name, { name, item, tags: { ...tags, [tag]: text } });
  }
  if (anchors.size === 0) {
    throw new Failure(
      'nothing-to-expose',
      `${source.uri} has no single product shape or workplan. Name instances with --anchor NAME=#N.`,
    );
  }

  const header = newHeader({
    name: lastSegment(options.output),
    description: `Interface of ${lastSegment(address)}`,
    schemas: schemas(data.interface),
    stamp: new Date(),
  });
  const pin = {
    uri: path,
    stamp: new Date().toISOString(),
    digest: (await resolver.digest(address, 'sha256')).toString('base64'),
  };
  const written = [...anchors.values()];
  return {
    text: writeFile({ header: withPopulation(header, [pin]), anchors: written, references: [], data: [] }),
    anchors: written.map(({ name, item, tags }) => ({
      name,
      item: toJson(item),
      tags: mapTags(tags, toJson),
    })),
  };
}

async function foundAnchors(data: ExchangeFile): Promise<Record<string, string>> {
  const [executable, shape] = [await mainWorkplan(data), await rootShape(data)];
  return { ...(executable && { executable }), ...(shape && { shape: shape.id }) };
}
