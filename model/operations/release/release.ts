import { type Content, memoryContent } from '../../content/content.ts';
import { Failure, noneOnFailure } from '../../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { description, newHeader } from '../../p21/header.ts';
import { percentDecoded } from '../../p21/tokens.ts';
import { wholeModel } from '../../release/offered.ts';
import { releaseRecord } from '../../release/record.ts';
import { Geometry } from '../../release/seal.ts';
import { type Offer, type Settled, settleOffer, textOfOffer } from '../../release/settle.ts';
import { CREDENTIALS } from '../../release/standing.ts';
import type { Model } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { lastSegment, relativeAddress } from '../../sources/address.ts';
import { expose } from '../expose/expose.ts';
import { type Inspection, jsonAnchor } from '../inspect.ts';
import { retag, withTags } from './retag.ts';
import { type Subject, subjectOf } from './subject.ts';

export interface ReleaseOptions {
  /** The URL that the release file will have. It may be the address itself, if that offers a `shape`. */
  output: string;
}

export interface Released {
  content: Content;
  anchors: Inspection['anchors'];
  /** Warnings, such as that an earlier release is replaced. */
  diagnostics: Diagnostic[];
}

const DESCRIPTION = 'Release of ';
const RELEASED = { anchor: CREDENTIALS, tags: { stage: 'manufacturing', status: 'released' } };

/** A file that releases a model, or the product that the address's anchor names, as it is now. */
export async function release(
  resolver: Resolver,
  address: string,
  { output }: ReleaseOptions,
): Promise<Released> {
  const source = await resolver.open(address);
  const name = percentDecoded(new URL(address).hash.slice(1));
  if (source.uri === output) {
    if (!source.anchor('shape') || (name || 'shape') !== 'shape')
      throw new Failure('same-file', `The output would replace ${output}. Give the release another name.`);
    const { content, anchors, diagnostics } = await retag(resolver, output, { ...RELEASED, anew: true });
    return { content, anchors: anchors.map(jsonAnchor), diagnostics };
  }
  const model = await wholeModel(resolver, source);
  const subject = await subjectOf(model, name);
  return subject.addresses.length > 0
    ? byAnchor(resolver, model, subject, output)
    : byNumber(resolver, model, subject, output);
}

/** An export has no anchors, so its release is an interface file, which `expose` keeps up with later exports. */
async function byNumber(
  resolver: Resolver,
  model: Model,
  subject: Subject,
  output: string,
): Promise<Released> {
  const { fragment, id } = model.locationOf(subject.shape);
  if (fragment !== model.root)
    throw new Failure(
      'nothing-to-release',
      `That product is in ${fragment.uri}, and ${model.root.uri} has no anchor for its shape. Release it from there.`,
    );
  const { text, anchors, lost, diagnostics } = await expose(resolver, fragment.uri, {
    output,
    anchors: { shape: id },
    tags: Object.entries(RELEASED.tags).map(([tag, text]) => ({ anchor: CREDENTIALS, tag, text })),
  });
  const losses = lost.map((name): Diagnostic => {
    const message = `<${name}> was not found again for certain, and is left open. Check the links to it.`;
    return wholeFileWarning(output, 'lost-anchor', message);
  });
  return { content: memoryContent(text), anchors, diagnostics: [...diagnostics, ...losses] };
}

/**
 * The file forwards to an anchor and pins no digest, so the rest of the model is free to change. It links
 * straight to a part's fragment, so that a job holds that part alone, unless other files say more of its shape.
 */
async function byAnchor(
  resolver: Resolver,
  model: Model,
  subject: Subject,
  output: string,
): Promise<Released> {
  const earlier = await earlierRelease(resolver, output);
  const through = (address: string): Promise<Settled> =>
    settleOffer(resolver, output, forwarding(earlier, model, subject, address, output), 'release');
  const [nearest, fallback] = subject.addresses as [string, string?];
  let settled = await through(nearest);
  const seal = releaseRecord(settled.header)?.seal;
  if (fallback && !(seal && new Geometry(model.graph, subject.shape).fits(seal)))
    settled = await through(fallback);
  const { anchors, diagnostics } = settled;
  return { content: memoryContent(textOfOffer(settled)), anchors: anchors.map(jsonAnchor), diagnostics };
}

/** What people have added to an earlier release file stays. */
function forwarding(
  earlier: Offer | undefined,
  { schemas }: Model,
  { geometry }: Subject,
  address: string,
  output: string,
): Offer {
  const uri = relativeAddress(address, output);
  const header = [
    ...newHeader({ name: lastSegment(output), description: DESCRIPTION + uri, schemas, stamp: new Date() }),
    ...(earlier?.header ?? []).filter(({ type }) => type.startsWith('!')),
  ];
  const anchors = withTags(earlier?.anchors ?? [], { anchor: 'shape', tags: { geometry } }).map((anchor) =>
    anchor.name === 'shape' ? { ...anchor, item: { uri } } : anchor,
  );
  const isAsBefore = earlier && description(earlier)[0] === DESCRIPTION + uri;
  return { header: isAsBefore ? earlier.header : header, anchors: withTags(anchors, RELEASED) };
}

async function earlierRelease(resolver: Resolver, uri: string): Promise<Offer | undefined> {
  const file = await resolver.open(uri).catch(noneOnFailure);
  if (!file) return undefined;
  const isOurs = description(file.interface)[0]?.startsWith(DESCRIPTION);
  if (isOurs && file.interface.references.length === 0 && (await file.data()).instances === 0)
    return file.interface;
  throw new Failure(
    'not-an-interface',
    `${uri} is not a release of one part or of a linked model, and would be lost. Give the release another name.`,
  );
}
