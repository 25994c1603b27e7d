/** Leads from a face of a mesh back to its instance in the model's files. */
import { Failure } from '../failure.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import { forwardOf, masterAt } from '../summary/master.ts';
import { layOut } from './drawing.ts';
import { FACE } from './part/plan.ts';

export interface MeshFace {
  /** The `name` of a scene node. */
  product: string;
  /** The key of the mesh that was seen. If it is given, the product must still have that mesh. */
  mesh?: string | undefined;
  /** Its number in the mesh. */
  face: number;
}

/** Both are addresses of instances. A face that is in no shell of a body has no representation here. */
export interface LocatedFace {
  face: string;
  representation: string | null;
}

export async function locateFace(
  resolver: Resolver,
  uri: string,
  { product, mesh, face }: MeshFace,
): Promise<LocatedFace> {
  const master = await masterAt(resolver, uri);
  const forward = master && (await forwardOf(resolver, master, product));
  // A part's own fragment is enough, unless an assembly gives it another colour.
  for (const root of forward ? [withoutFragment(forward), uri] : [uri]) {
    const { model, sources } = await layOut(resolver, root, async () => {}, { partial: true });
    const [, source] =
      [...sources].find(([{ node }]) => node.name === product && (mesh ?? node.mesh) === node.mesh) ?? [];
    if (!source?.cut) continue;
    const { graph } = model;
    const node = source.cut.nodes[face - 1];
    if (node === undefined || !graph.is(node, FACE))
      throw new Failure(
        'no-face',
        `The mesh of ${product} has no face ${face}. Take the number from its faces.`,
      );
    const body = source.bodies.find(({ item }) =>
      graph.linksOf(item).some((shell) => graph.linksOf(shell).includes(node)),
    );
    const addressOf = (instance: number): string => {
      const { fragment, id } = model.locationOf(instance);
      return fragment.uri + id;
    };
    return { face: addressOf(node), representation: body ? addressOf(body.representation) : null };
  }
  throw new Failure(
    'no-face',
    `The model has no part ${product} with that shape. If it has changed, load it again and pick the face anew.`,
  );
}
