/** Whether a part is the same in two revisions of a model, whatever has happened to the rest. */
import { spool } from '../content/spool.ts';
import { noneOnFailure } from '../failure.ts';
import { Resolver } from '../resolve/resolver.ts';
import { checkout } from './checkout/checkout.ts';
import { diffWhole } from './diff/models.ts';

/** Two addresses, each with its anchor. */
export type AddressPair = Record<'before' | 'after', string>;

/** The types of instance that stand for a whole part or object. Others, such as a workplan, may mean more than a checkout holds. */
const OF_A_PART =
  /^(PRODUCT(_DEFINITION\w*)?|\w*SHAPE_REPRESENTATION|AXIS2_PLACEMENT_3D|ADVANCED_FACE|IFC\w+)$/;

/** Gives true for each pair whose two parts, checked out, mean the same. In any doubt it gives false. */
export async function unchangedParts(resolver: Resolver, pairs: AddressPair[]): Promise<boolean[]> {
  const verdicts: boolean[] = [];
  for (const pair of pairs) verdicts.push((await isUnchanged(resolver, pair).catch(noneOnFailure)) === true);
  return verdicts;
}

async function isUnchanged(resolver: Resolver, { before, after }: AddressPair): Promise<boolean> {
  const found = await resolver.resolve(after);
  if (!('type' in found && OF_A_PART.test(found.type))) return false;
  const ofCheckouts = new Resolver({
    limits: resolver.limits,
    source: {
      async open({ href }) {
        const { chunks } = await checkout(resolver, href === 'part:/before' ? before : after);
        return { uri: href, content: await spool(chunks()) };
      },
    },
  });
  return (await diffWhole(ofCheckouts, 'part:/before', 'part:/after')).same;
}
