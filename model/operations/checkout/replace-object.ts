/** Puts an IFC storey or element, as a BIM tool saved it, in the place of the model's own. */
import { Failure } from '../../failure.ts';
import { stringAt } from '../../graph/records.ts';
import { objectName } from '../../product/building.ts';
import { cardsOf } from '../../product/identity/inventory.ts';
import { type Match, matchCards } from '../../product/identity/match.ts';
import { convertIfcUnits } from '../../product/ifc-units/convert.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import type { Revision } from '../../resolve/revision.ts';
import { schemaName } from '../../resolve/schemas.ts';
import type { Merged } from '../merge/merge-revisions.ts';
import type { Subject } from '../merge/subjects.ts';
import { pieceOf, withGraph } from './piece.ts';
import { Replacement } from './replacement.ts';

const SPATIAL = ['IFCPROJECT', 'IFCSITE', 'IFCBUILDING'];

export function replaceObject(
  whole: Revision,
  subject: Subject,
  saved: Revision,
  tolerance: number | undefined,
): Merged {
  const file = inUnitsOf(whole, saved);
  const { graph } = whole.model;
  const refuse = (cause: string): never => {
    throw new Failure('wrong-piece', `${saved.model.root.uri} ${cause}`);
  };
  const idOf = ({ model }: Revision, node: number): string => stringAt(model.graph, node, 'IFCROOT.GlobalId');
  const ids = new Set([...file.objects.keys()].map((node) => idOf(file, node)));
  const placements = new ObjectPlacements(graph);
  // A tool may save types and groups that the piece did not use. They are the model's own, and no new ones.
  const known = [...whole.objects.keys()].filter((node) => ids.has(idOf(whole, node)));
  const piece = pieceOf(
    whole,
    subject.head,
    known.filter((node) => placements.nodeOf(node) === undefined),
  );
  const ownIds = new Set([...piece.revision.objects.keys()].map((node) => idOf(whole, node)));
  const stray = known.find((node) => !ownIds.has(idOf(whole, node)));
  if (stray !== undefined)
    refuse(
      `has ${objectName(graph, stray)} <${whole.objects.get(stray)}>, which the model has outside <${subject.name}>. Check it in under the anchor that it was checked out from.`,
    );

  const match = matchObjectPieces(piece.revision, file, graph.typeOf(subject.head));
  if (![...match.pairs.values()].includes(subject.name))
    refuse(
      `does not have ${subject.title} <${subject.name}>. Check it in under the anchor that it was checked out from.`,
    );
  if (file.model.graph.nodesOf(/^IFCPROJECT$/).length > 1) refuse('has several projects. Save one alone.');
  return new Replacement(whole, piece, file, match, tolerance).finish();
}

/** Where each side has one project, or one storey, they are the same whatever their ids. */
export function matchObjectPieces(before: Revision, after: Revision, subjectType: string): Match {
  const [olds, news] = [cardsOf(before), cardsOf(after)];
  const ids = new Set(olds.objects.map(({ globalId }) => globalId));
  for (const type of new Set([...SPATIAL, subjectType])) {
    const [[old, second] = [], [now, rival] = []] = [olds, news].map(({ objects }) =>
      objects.filter((card) => card.type === type),
    );
    if (old && now && !second && !rival && !ids.has(now.globalId)) now.globalId = old.globalId;
  }
  return matchCards(olds, news);
}

function inUnitsOf(whole: Revision, file: Revision): Revision {
  const [wanted = '', found = ''] = [whole, file].map(({ model }) => schemaName(model.schemas[0] ?? ''));
  if (wanted.replace(/_.*/, '') !== found.replace(/_.*/, ''))
    throw new Failure(
      'wrong-piece',
      `${file.model.root.uri} is in ${found}, and the model in ${wanted}. Save it as ${wanted}.`,
    );
  const placeOf = (node: number): string => `${file.model.locationOf(node).id} of ${file.model.root.uri}`;
  const { graph } = convertIfcUnits(file.model.graph, whole.model.graph, { schema: found, placeOf });
  return graph === file.model.graph ? file : withGraph(file, graph);
}
