/** Makes a new export out of the earlier split's instances and names, as far as they hold. */
import { analyse } from '../../graph/analysis.ts';
import { NO_NODE } from '../../graph/graph.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { isBuilding } from '../../product/building.ts';
import type { RetiredName } from '../../product/identity/cards.ts';
import { cardsOf, type Inventory, inventoryOf } from '../../product/identity/inventory.ts';
import { matchCards, namesFrom } from '../../product/identity/match.ts';
import { graft } from '../../product/sameness/graft.ts';
import {
  compareRevisions,
  earlierCards,
  type Revision,
  type SamenessOptions,
} from '../../resolve/revision.ts';
import { doubtWarnings, reusedIdWarnings } from '../doubts.ts';
import { EarlierLayout } from './earlier-layout.ts';
import { refusePiece } from './piece.ts';

/** The model that is to be divided. */
export interface Whole extends Inventory {
  /** The node that stands for one of the export's. */
  nodeFor(node: number): number;
  retired: RetiredName[];
  /** Undefined without an earlier split. Nothing then counts as a value. */
  layout?: EarlierLayout;
  isValue(node: number): boolean;
  /** About things whose identity is in doubt. */
  warnings: Diagnostic[];
}

export function renew(
  before: Revision,
  after: Revision,
  {
    tolerance,
    exact,
    byName,
    replace,
  }: SamenessOptions & { byName?: boolean | undefined; replace?: boolean | undefined },
  anchored: number[],
): Whole {
  const [olds, news] = [earlierCards(before), cardsOf(after)];
  const match = matchCards(olds, news, { byName });
  if (!byName && !replace) refusePiece(after.model.root, olds, news, match);
  const { versions, alignment } = compareRevisions(before, after, {
    tolerance,
    exact,
    match,
    anchored: { after: anchored },
  });
  const { given, taken } = namesFrom(match, after);
  const grafted = graft(versions, alignment);
  const { graph, values, firstOld } = versions;
  const names = { taken, given: new Map([...given].map(([node, name]) => [grafted.resultOf(node), name])) };
  const inventory = inventoryOf(analyse(graph), isBuilding(after.model.schemas), names);
  const present = inventory.analysis.walk.order.filter((node) => graph.isInstance(node));
  const nodeFor = (node: number): number => (node === NO_NODE ? node : grafted.resultOf(node));
  const { uri } = after.model.root;
  return {
    ...inventory,
    nodeFor,
    retired: match.retired,
    layout: new EarlierLayout(before, grafted, firstOld, present),
    isValue: (node) => values[node] === 1,
    warnings: [
      ...doubtWarnings(uri, match.doubts, after, inventory, nodeFor),
      ...reusedIdWarnings(uri, match, before, after),
    ],
  };
}
